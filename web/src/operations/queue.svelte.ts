import { SvelteSet } from "svelte/reactivity";
import { api, confirmIdentity, data } from "../api/client.ts";
import { Resource } from "../api/resource.svelte.ts";
import type { Schema } from "../api/types.ts";
import { isOver, merge, REMEMBERED, withProgress } from "./updates.ts";

type Operation = Schema<"Operation">;

/** The agent's latest operations. `Activity` keeps them current. */
class Queue {
  #operations = $state.raw<Operation[]>([]);

  /** The operations whose progress the page shows, so that nothing else has to. */
  readonly onPage = new SvelteSet<number>();

  /** What the rebuild of NixOS last printed, until the running operation takes another step. */
  rebuildLine = $state<string>();

  /** Those that are not over, in the order in which they run. */
  readonly pending = $derived(this.#operations.filter((one) => !isOver(one)).reverse());

  /** Changes whenever an operation ends. Read it to load something again then. */
  readonly lastEnded = $derived(this.#operations.find(isOver)?.id);

  readonly latest = new Resource(async () => {
    const query = { limit: REMEMBERED };
    this.#learn(await data(api.GET("/api/operations", { params: { query } })));
  });

  /** Those that are remembered, newest first. */
  get all(): readonly Operation[] {
    return this.#operations;
  }

  /** The operation on an app that runs or is next, or else the last one. */
  about(app: string): Operation | undefined {
    const names = ({ request }: Operation) => request.apps?.includes(app);
    return this.pending.find(names) ?? this.#operations.find(names);
  }

  async submit(request: Schema<"Request">): Promise<void> {
    const { action, withData, clearData } = request;
    const risksData = ["clear-data", "accept-data", "restore"].includes(action);
    if (risksData || withData || clearData) await confirmIdentity();
    this.#learn([await data(api.POST("/api/operations", { body: request }))]);
  }

  hear(event: Schema<"Event">): void {
    if (event.type === "operation") this.#learn([event.operation]);
    if (event.type === "operation" && event.operation.status !== "queued") {
      this.rebuildLine = undefined;
    }
    if (event.type === "rebuild") this.rebuildLine = event.line;
    if (event.type === "progress") {
      this.#operations = withProgress(this.#operations, event.step, event);
    }
  }

  #learn(news: Operation[]): void {
    this.#operations = merge(this.#operations, news);
  }
}

export const queue = new Queue();

/** A resource that is also loaded again whenever an operation ends. */
export function afterOperations<T>(load: () => Promise<T>): Resource<T> {
  return new Resource(() => {
    // eslint-disable-next-line @typescript-eslint/no-unused-expressions -- reading it subscribes
    queue.lastEnded;
    return load();
  });
}
