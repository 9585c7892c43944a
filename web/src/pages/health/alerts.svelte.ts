import { api, data } from "../../api/client.ts";
import { afterOperations } from "../../operations/queue.svelte.ts";

/** The alerts and their channels. `Alerts` keeps them current. */
export const alerts = afterOperations(() => data(api.GET("/api/alerts")));
