import { router } from "./router.svelte.ts";

let chosen = $state.raw<{ path: string; text: string }>();

/** Names the present page in the browser's tab, in place of its route's title. `Page` does this. */
export function setTitle(text: string): void {
  chosen = { path: location.pathname, text };
}

export function title(): string {
  const text = chosen?.path === router.path ? chosen.text : router.page?.route.title;
  return text ? `${text} · Bloud` : "Bloud";
}
