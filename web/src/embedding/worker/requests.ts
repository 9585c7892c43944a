/** What the service worker does with a request. All that it knows is `root`, its own scope. */
import { appPath, pagePath, rewritten } from "../paths.ts";

type Asked = Pick<Request, "url" | "method" | "mode" | "destination" | "headers" | "referrer">;

export type Decision =
  /** The browser goes on as if there were no worker. */
  | { action: "leave" }
  | { action: "forward"; to: URL }
  /** If the answer is a page, it gets the shim. */
  | { action: "frame" }
  /** If the answer is a page, the dashboard shows it: only a frame can hide the prefix for good. */
  | { action: "hand-over"; to: URL };

export function decide(request: Asked, root: URL): Decision {
  const url = new URL(request.url);
  if (request.mode !== "navigate") {
    const to = rewritten(url, root);
    return to ? { action: "forward", to } : { action: "leave" };
  }
  if (request.destination !== "document" || request.method !== "GET") return { action: "frame" };
  const name = root.pathname.split("/")[2] ?? "";
  const page = pagePath(name, appPath(url), { isAlone: true });
  return { action: "hand-over", to: new URL(page, root) };
}

/** How a forwarded request differs from the one that the app made. */
export function forwarding(request: Asked, root: URL): RequestInit {
  const from = URL.canParse(request.referrer) ? new URL(request.referrer) : root;
  const referrer = rewritten(from, root) ?? from;
  return {
    // A `no-cors` request that a script makes cannot have a range, which video needs.
    mode: request.mode === "no-cors" && request.headers.has("range") ? "cors" : request.mode,
    // By this the agent knows whose request it is, if the app redirects it to an absolute path.
    referrer: referrer.href.startsWith(root.href) ? referrer.href : root.href,
    referrerPolicy: "same-origin",
  };
}

export function isPage(headers: Headers): boolean {
  const isDownload = /^\s*attachment/i.test(headers.get("content-disposition") ?? "");
  return !isDownload && /^\s*text\/html\b/i.test(headers.get("content-type") ?? "");
}
