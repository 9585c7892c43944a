import { api, data } from "./client.ts";
import { listen } from "./events.svelte.ts";
import { Resource } from "./resource.svelte.ts";

/** Who is signed in. The shell loads it before it shows a page. */
export const me = new Resource(() => data(api.GET("/api/auth/me")));

/** The installed apps that this person may see. The shell keeps it current. */
export const installedApps = new Resource(() => data(api.GET("/api/apps/installed")));

/** What the catalog says of each app, such as its icon. The shell keeps it current. */
export const catalog = new Resource(() =>
  data(api.GET("/api/apps", { params: { query: { all: true } } })),
);

export function isAdmin(): boolean {
  return me.value?.role === "admin";
}

/** Keeps the resources above current for as long as the calling component lives. */
export function keepSessionFresh(): void {
  // No event tells of a change to someone's role or access.
  for (const shared of [me, installedApps, catalog]) shared.keepFresh({ everyMs: 60_000 });

  const refresh = () => void installedApps.reload();
  listen({
    onOpen: refresh,
    // Asking tells a lost agent from a session that has ended.
    onBreak: refresh,
    onEvent(event) {
      const isOver = event.type === "operation" && Boolean(event.operation.finishedAt);
      if (event.type === "app" || isOver) refresh();
      if (isOver) void catalog.reload();
    },
  });
}
