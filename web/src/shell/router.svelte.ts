import { match } from "./routes.ts";

/** Where the dashboard is. Plain links to its pages go through here by themselves. */
class Router {
  path = $state(location.pathname);
  search = $state(location.search);
  hash = $state(location.hash);
  readonly page = $derived(match(this.path));

  /** A parameter of the query. */
  query(name: string): string | null {
    return new URLSearchParams(this.search).get(name);
  }

  navigate(to: string, { replace = false } = {}): void {
    if (replace) history.replaceState(null, "", to);
    else history.pushState(null, "", to);
    this.#read();
  }

  /** Follows the history, and takes over clicks on links, until the result is called. */
  start(): () => void {
    addEventListener("popstate", this.#read);
    addEventListener("click", this.#follow);
    return () => {
      removeEventListener("popstate", this.#read);
      removeEventListener("click", this.#follow);
    };
  }

  readonly #read = (): void => {
    ({ pathname: this.path, search: this.search, hash: this.hash } = location);
  };

  readonly #follow = (event: MouseEvent): void => {
    const link = event.target instanceof Element ? event.target.closest("a[href]") : null;
    const isPlain = !(event.metaKey || event.ctrlKey || event.shiftKey || event.altKey);
    if (!link || !isPlain || event.defaultPrevented || link.matches("[target], [download]")) return;
    const url = new URL(link.getAttribute("href") ?? "", location.href);
    if (url.origin !== location.origin || !match(url.pathname)) return;
    event.preventDefault();
    this.navigate(url.href, { replace: url.href === location.href });
  };
}

export const router = new Router();
