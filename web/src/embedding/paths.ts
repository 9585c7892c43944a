/**
 * An app's path is what it would be at the root of an origin: `/feeds?page=2#top`. The dashboard has
 * it below `/apps/NAME`, and the proxy below the app's prefix, `/embed/NAME`.
 */

/** Where the agent serves the files of `scripts/`, on every origin. */
export const SCRIPTS = "/.bloud/scripts";

/** In the query of the dashboard's page, it leaves the whole window to the app. */
export const ALONE = "bloud-alone";

type Place = Pick<URL, "pathname" | "search" | "hash">;

export function prefixOf(name: string): string {
  return `/embed/${name}`;
}

/** The prefix that a path is below, if any. */
export function prefixIn(pathname: string): string | undefined {
  return /^\/embed\/[^/]+/.exec(pathname)?.[0];
}

export function pathOf({ pathname, search, hash }: Place): string {
  return pathname + search + hash;
}

/** The app's path at an address below `/apps/NAME` or `/embed/NAME`. */
export function appPath({ pathname, search, hash }: Place): string {
  // Not through URLSearchParams, which would spell the app's own query differently.
  const query = search.split(/^\?|&/).filter((part) => part !== "" && part !== ALONE);
  return pathOf({
    pathname: `/${pathname.split("/").slice(3).join("/")}`,
    search: query.length > 0 ? `?${query.join("&")}` : "",
    hash,
  });
}

/** The dashboard's page that shows an app's path. */
export function pagePath(name: string, path: string, { isAlone = false } = {}): string {
  const url = new URL(`http://host/apps/${name}${path}`);
  if (isAlone) url.search += (url.search ? "&" : "") + ALONE;
  return pathOf(url);
}

/** Where a request really is, that an app made as if it were at the root. Others are left alone. */
export function rewritten(url: URL, root: URL): URL | undefined {
  const isOurs = /^(http|ws)s?:$/.test(url.protocol) && url.host === root.host;
  if (!isOurs || /^\/(embed|\.bloud)\//.test(url.pathname)) return undefined;
  const target = new URL(url);
  target.pathname = root.pathname.replace(/\/$/, "") + url.pathname;
  return target;
}

/** The app's path for the address bar, unless its frame is only passing through, as in a sign-in. */
export function shownPath(name: string, frame: URL, hidesPrefix: boolean): string | undefined {
  const isPassing =
    !frame.protocol.startsWith("http") ||
    ["code", "token"].some((secret) => frame.searchParams.has(secret));
  if (isPassing) return undefined;
  if (prefixIn(frame.pathname) === prefixOf(name)) return appPath(frame);
  return hidesPrefix && !/^\/(embed|\.bloud|oidc)\//.test(frame.pathname)
    ? pathOf(frame)
    : undefined;
}
