import { api, data } from "../api/client.ts";
import { afterOperations } from "./queue.svelte.ts";

/** The updates on offer, and when they are made unattended. `Activity` keeps it current. */
export const updates = afterOperations(() => data(api.GET("/api/updates")));
