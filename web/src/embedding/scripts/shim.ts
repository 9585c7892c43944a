/**
 * Runs first in each page of an app that assumes `/`. It hides the prefix from the app's router,
 * and puts it back on what the service worker never sees.
 */
import { appPath, prefixIn, rewritten } from "../paths.ts";

const root = new URL(`${prefixIn(location.pathname) ?? ""}/`, location.origin);

function prefixed(address: string | URL): URL | undefined {
  const isValid = URL.canParse(address, document.baseURI);
  return isValid ? rewritten(new URL(address, document.baseURI), root) : undefined;
}

function withPrefix([address, ...rest]: unknown[]): unknown[] {
  const isAddress = address instanceof URL || (typeof address === "string" && address !== "");
  return [(isAddress ? prefixed(address)?.href : undefined) ?? address, ...rest];
}

/** For as long as the browser needs to act on it. The app's own code goes on seeing what it wrote. */
function lendPrefix(element: Element, attribute: string): void {
  const written = element.getAttribute(attribute);
  const lent = prefixed(written || location.href)?.href;
  if (!lent) return;
  element.setAttribute(attribute, lent);
  setTimeout(() => {
    if (element.getAttribute(attribute) !== lent) return;
    if (written === null) element.removeAttribute(attribute);
    else element.setAttribute(attribute, written);
  });
}

/** Workers have to start inside the worker's scope, and sockets do not pass it at all. */
function wrapConstructors(): void {
  for (const name of ["Worker", "SharedWorker", "WebSocket"]) {
    const original: unknown = Reflect.get(window, name);
    if (typeof original !== "function") continue;
    const wrapped = new Proxy(original, {
      construct: (target, given, subclass) =>
        Reflect.construct(target, withPrefix(given), subclass) as object,
    });
    Reflect.set(window, name, wrapped);
  }
}

/** Runs `before` at each call of a method. It gives the arguments to go on with. */
function wrapMethod<T extends object>(
  owner: T,
  name: keyof T,
  before: (self: T, given: unknown[]) => unknown[],
): void {
  const wrapped = new Proxy(owner[name] as () => unknown, {
    apply: (method, self: T, given) => Reflect.apply(method, self, before(self, given)) as unknown,
  });
  Reflect.set(owner, name, wrapped);
}

/** The agent leads a frame back to its app, but could not bring a form's fields along. */
function followForms(): void {
  wrapMethod(HTMLFormElement.prototype, "submit", (form, given) => {
    lendPrefix(form, "action");
    return given;
  });
  const onSubmit = ({ target, submitter }: SubmitEvent) => {
    if (submitter?.hasAttribute("formaction")) lendPrefix(submitter, "formaction");
    else if (target instanceof Element) lendPrefix(target, "action");
  };
  addEventListener("submit", onSubmit, { capture: true });
}

/** Nor can it tell whose a new tab or a download is. */
function followLinks(): void {
  const leavesFrame = "a[href][download], a[href][target]:not([target=''], [target=_self])";
  const onUse = (event: MouseEvent) => {
    const link = event.composedPath().find((node) => node instanceof HTMLAnchorElement);
    const isPlain = event.type === "click" && !(event.ctrlKey || event.metaKey || event.shiftKey);
    if (link?.matches(isPlain ? leavesFrame : "[href]")) lendPrefix(link, "href");
  };
  for (const type of ["click", "auxclick", "contextmenu"] as const) {
    addEventListener(type, onUse, { capture: true });
  }
  // Downloads are often started from a link that is in no page, where no listener hears it.
  wrapMethod(HTMLElement.prototype, "click", (element, given) => {
    if (element.matches(leavesFrame)) lendPrefix(element, "href");
    return given;
  });
  wrapMethod(window, "open", (_, given) => withPrefix(given));
}

document.currentScript?.remove();
// A worker of the app's own would want `/`, which is the dashboard's. Apps do without when they find
// no support, as they must on plain HTTP.
Reflect.deleteProperty(Navigator.prototype, "serviceWorker");
history.replaceState(history.state, "", location.origin + appPath(location));
wrapConstructors();
followForms();
followLinks();
