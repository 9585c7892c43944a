/** What the pages know of every app, installed or not. */

import { catalog, installedApps } from "../api/session.svelte.ts";
import type { Schema } from "../api/types.ts";

export function entryOf(name: string): Schema<"CatalogApp"> | undefined {
  return catalog.value?.apps.find((app) => app.name === name);
}

export function statusOf(name: string): Schema<"AppStatus"> | undefined {
  return installedApps.value?.find((app) => app.name === name);
}

/** The name that people know an app by. Any other word stays as it is. */
export function titleOf(name: string): string {
  return (statusOf(name) ?? entryOf(name))?.displayName ?? name;
}

/** Whether nothing is installed but what every server has. Only then can a whole one be restored. */
export function isBare(): boolean {
  return installedApps.value?.every(({ name }) => entryOf(name)?.isEssential) ?? false;
}
