/**
 * The page `/.bloud/open/NAME`. Anyone can link to it, so all that it stores comes from the agent,
 * and its fragment says only where to go next, and for whom.
 */
import type { Schema } from "../../api/types.ts";

/** What the agent writes into the page: see `routes/embedding.rs`. */
export interface Opening {
  /** The app's path on this origin, without a final slash. */
  root: string;
  hasOwnOrigin: boolean;
  database: Schema<"BrowserDatabase"> | null;
  signIn: Schema<"BrowserSignIn"> | null;
  parentGlobals: string[];
  title: string;
}

export function openingPath(name: string, path: string, person: string): string {
  return `/.bloud/open/${name}#${new URLSearchParams({ path, person }).toString()}`;
}

export function readFragment(hash: string): { path: string; person: string | null } {
  const given = new URLSearchParams(hash.slice(1));
  const path = given.get("path");
  // Read as a URL, so that no `..` leads out of the app.
  const {
    pathname,
    search,
    hash: fragment,
  } = new URL(`http://host${path?.startsWith("/") ? path : "/"}`);
  return { path: pathname + search + fragment, person: given.get("person") };
}
