/** Whether an app can be shown in this browser at this address, and by which URL it is entered. */
import type { Schema } from "../api/types.ts";
import { openingPath } from "./bootstrap/opening.ts";
import { pagePath, prefixOf } from "./paths.ts";

export type App = Pick<Schema<"AppStatus">, "name" | "displayName" | "state"> & {
  url: string;
  embedding: Schema<"Embedding">;
};

export interface Visit {
  /** The dashboard's origin, as it was typed. */
  origin: string;
  isSecure: boolean;
  hasWorkers: boolean;
  /** Tells the people who share a browser apart. */
  person: string;
}

export type Obstacle =
  | "stopped"
  | "starting"
  | "failed"
  /** Browsers would refuse what it needs, and the host has no HTTPS. */
  | "no-https"
  | "needs-https"
  | "needs-name"
  | "no-worker";

export function hasPage<T extends Schema<"AppStatus">>(app: T): app is T & App {
  return Boolean(app.url && app.embedding);
}

export function obstacle({ state, embedding }: App, visit: Visit): Obstacle | undefined {
  const { needsSecureContext, needsWorker, needsHostName, hostUrl } = embedding;
  if (!visit.isSecure && (needsSecureContext || needsWorker)) {
    if (hostUrl.startsWith("https:")) return "needs-https";
    // Plain HTTP is secure at `localhost`, the only such name at which an app needs the worker.
    return needsWorker ? "needs-name" : "no-https";
  }
  if (needsHostName && visit.origin !== hostUrl) return "needs-name";
  if (needsWorker && !visit.hasWorkers) return "no-worker";
  if (state === "stopping") return "stopped";
  return state === "running" || state === "unknown" ? undefined : state;
}

/** The origin of the app's pages. A port over plain HTTP answers by whatever name was typed. */
export function originOf({ url, embedding }: App, visit: Visit): string {
  if (embedding.origin === "shared") return visit.origin;
  const own = new URL(url);
  if (!embedding.needsHostName) own.hostname = new URL(visit.origin).hostname;
  return own.origin;
}

/** What a frame loads in order to show the app's `path`. */
export function entrance(app: App, path: string, visit: Visit): string {
  const { bootstrap, signIn, parentGlobals, origin } = app.embedding;
  const isEnclosed = parentGlobals.length > 0 && origin !== "shared";
  if (!bootstrap && !signIn && !isEnclosed) return prefixOf(app.name) + path;
  const next = openingPath(app.name, path, visit.person);
  // A frame within that page could not come by the dashboard's origin to be signed in.
  return isEnclosed && origin === "subdomain"
    ? `/auth/enter/${app.name}?${new URLSearchParams({ next }).toString()}`
    : originOf(app, visit) + next;
}

/** What a tab of its own loads. Where the app alone would not work, that is a bare dashboard. */
export function newTab(app: App, path: string, visit: Visit): string {
  const hindrance = obstacle(app, visit);
  const page = pagePath(app.name, path, { isAlone: true });
  if (hindrance === "needs-https" || hindrance === "needs-name")
    return app.embedding.hostUrl + page;
  return hindrance || app.embedding.needsWorker ? page : entrance(app, path, visit);
}
