import { api, data } from "../../api/client.ts";
import type { Resource } from "../../api/resource.svelte.ts";
import type { Schema } from "../../api/types.ts";
import { afterOperations } from "../../operations/queue.svelte.ts";

/** How the backups stand, kept current for as long as the calling component lives. */
export function liveStatus(): Resource<Schema<"BackupStatus">> {
  // Loading again also moves "5 minutes ago" on.
  return afterOperations(() => data(api.GET("/api/backups/status"))).keepFresh({ everyMs: 60_000 });
}
