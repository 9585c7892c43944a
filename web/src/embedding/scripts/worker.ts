/**
 * The service worker of one app that assumes `/`. Its scope is the app's prefix, so the browser
 * itself keeps track of which pages are the app's, and the worker has no state to lose.
 */
import { rewritten } from "../paths.ts";
import { prepending, shimElement } from "../worker/inject.ts";
import { decide, forwarding, isPage } from "../worker/requests.ts";

// TypeScript cannot have a page's types and a worker's in one project.
declare const self: {
  registration: ServiceWorkerRegistration;
  skipWaiting(): Promise<void>;
  oninstall: () => void;
  onfetch: (event: { request: Request; respondWith(response: Promise<Response>): void }) => void;
};

const MAX_DETOURS = 5;
const root = new URL(self.registration.scope);

self.oninstall = () => void self.skipWaiting();

self.onfetch = (event) => {
  const decision = decide(event.request, root);
  if (decision.action === "forward") event.respondWith(forward(event.request, decision.to));
  if (decision.action === "frame") event.respondWith(frame(event.request));
  if (decision.action === "hand-over") event.respondWith(handOver(event.request, decision.to));
};

async function forward(request: Request, to: URL): Promise<Response> {
  const { method, headers, credentials, cache, redirect, integrity, signal } = request;
  const isRead = method === "GET" || method === "HEAD";
  // Browsers send a stream only over HTTP/2.
  const body = isRead ? null : await request.blob();
  const same = { method, headers, credentials, cache, redirect, integrity, signal, body };
  const init = { ...same, ...forwarding(request, root) };

  let response = await fetch(to, init);
  // A redirect that forbids a referrer leaves the agent no way to lead it back to the app.
  for (let detours = 0; isRead && response.redirected && detours < MAX_DETOURS; detours++) {
    const meant = rewritten(new URL(response.url), root);
    if (!meant) break;
    response = await fetch(meant, init);
  }
  // A copy has the address that was asked for. Under two addresses, a module would run twice.
  return response.type === "basic" && !response.redirected
    ? new Response(response.body, response)
    : response;
}

async function frame(request: Request): Promise<Response> {
  const response = await fetch(request);
  if (!response.body || !isPage(response.headers)) return response;
  const shim = shimElement(response.headers.get("content-security-policy"));
  const page = new Response(response.body.pipeThrough(prepending(shim)), response);
  page.headers.delete("content-length");
  return page;
}

async function handOver(request: Request, to: URL): Promise<Response> {
  const response = await fetch(request);
  return isPage(response.headers) ? Response.redirect(to) : response;
}
