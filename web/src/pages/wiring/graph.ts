import { api, data } from "../../api/client.ts";
import { listen } from "../../api/events.svelte.ts";
import type { Resource } from "../../api/resource.svelte.ts";
import type { Schema } from "../../api/types.ts";
import { titleOf } from "../../operations/apps.ts";
import { afterOperations } from "../../operations/queue.svelte.ts";

/** The integration graph, kept current for as long as the calling component lives. */
export function liveGraph(): Resource<Schema<"Graph">> {
  const graph = afterOperations(() => data(api.GET("/api/system/graph")));
  listen({
    onEvent(event) {
      if (event.type === "app") void graph.reload();
    },
  });
  // A hook that fails beside a running app sends no event.
  return graph.keepFresh({ everyMs: 15_000 });
}

export function nodeTitle(name: string): string {
  return name === "bloud" ? "Bloud" : titleOf(name);
}
