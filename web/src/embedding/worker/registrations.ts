/** The dashboard's side of the service workers: one registration for each app that needs one. */
import { prefixOf, SCRIPTS } from "../paths.ts";

const SCRIPT = `${SCRIPTS}/worker.js`;

export function hasWorkers(): boolean {
  return "serviceWorker" in navigator;
}

/** Resolves once a frame below the app's prefix would be served by its worker. */
export async function register(name: string): Promise<void> {
  // After a hard reload, a frame that is made before the page has loaded goes around the worker.
  if (document.readyState !== "complete") await once(window, "load");
  const scope = `${prefixOf(name)}/`;
  const registration = await navigator.serviceWorker.register(SCRIPT, { scope });
  while (!registration.active) {
    const coming = registration.installing ?? registration.waiting;
    if (!coming) throw new Error("the browser did not install the service worker");
    await once(coming, "statechange");
  }
}

/** Leaves exactly these apps with a worker, so that a bookmark below a prefix finds it too. */
export async function keepOnly(names: readonly string[]): Promise<void> {
  const scopes = names.map((name) => `${location.origin}${prefixOf(name)}/`);
  for (const registration of await navigator.serviceWorker.getRegistrations()) {
    const isOurs = registration.active?.scriptURL.startsWith(location.origin + SCRIPT);
    if (isOurs && !scopes.includes(registration.scope)) await registration.unregister();
  }
  await Promise.all(names.map(register));
}

function once(target: EventTarget, type: string): Promise<unknown> {
  return new Promise((resolve) => target.addEventListener(type, resolve, { once: true }));
}
