import { untrack } from "svelte";
import { connection } from "./connection.svelte.ts";
import { Cancelled } from "./errors.ts";

interface Options {
  /** Loads again this often, while the page can be seen. */
  everyMs?: number;
}

/** Something fetched. It keeps its last value while it loads again, and if that fails. */
export class Resource<T> {
  value = $state.raw<T>();
  error = $state.raw<unknown>();
  readonly #load: () => Promise<T>;
  #latest = 0;

  constructor(load: () => Promise<T>) {
    this.#load = load;
  }

  /** Never rejects. Of several loads under way, only the last one counts. */
  readonly reload = async (): Promise<void> => {
    const turn = ++this.#latest;
    try {
      const value = await this.#load();
      if (turn !== this.#latest) return;
      this.value = value;
      this.error = undefined;
    } catch (error) {
      if (turn === this.#latest && !(error instanceof Cancelled)) this.error = error;
    }
  };

  /**
   * For as long as the calling component lives, loads: now, when the agent is back, and when state
   * changes that the loader reads before its first `await`.
   */
  keepFresh({ everyMs }: Options = {}): this {
    $effect(() => {
      if (!connection.isLost) void this.reload();
    });
    $effect(() => {
      if (everyMs === undefined || connection.isLost) return;
      const refresh = () => {
        if (!document.hidden) void untrack(this.reload);
      };
      const timer = setInterval(refresh, everyMs);
      document.addEventListener("visibilitychange", refresh);
      return () => {
        clearInterval(timer);
        document.removeEventListener("visibilitychange", refresh);
      };
    });
    return this;
  }
}

/** A resource of the calling component's own. See `keepFresh`. */
export function resource<T>(load: () => Promise<T>, options?: Options): Resource<T> {
  return new Resource(load).keepFresh(options);
}
