import createClient from "openapi-fetch";
import { passwordPrompt } from "./confirmation.svelte.ts";
import { connection } from "./connection.svelte.ts";
import { ApiError, Cancelled, parseError, Unreachable } from "./errors.ts";
import { confirmedRoutes, type paths } from "./schema.ts";

/** A confirmation that is about to run out would not last until the request arrives. */
const CONFIRMATION_MARGIN_SECONDS = 5;

/** The typed routes. A call that does not succeed throws one of `errors.ts`. */
export const api = createClient<paths>({ fetch: send });

api.use({
  async onRequest({ request, schemaPath }) {
    if (confirmedRoutes.includes(`${request.method} ${schemaPath}`)) await confirmIdentity();
  },
});

/** The body of a call: `await data(api.GET("/api/users"))`. */
export async function data<T>(call: Promise<{ data?: T }>): Promise<NonNullable<T>> {
  return (await call).data as NonNullable<T>;
}

/**
 * Asks for the password unless it was typed in the last minutes. Routes that always need that do it
 * by themselves; call this before one that needs it only for some requests.
 */
export async function confirmIdentity(): Promise<void> {
  const me = await data(api.GET("/api/auth/me"));
  if (me.confirmedSeconds > CONFIRMATION_MARGIN_SECONDS) return;
  if (me.viaUpstream) leaveFor("/auth/confirm");
  await passwordPrompt.ask();
}

/** Goes to a page of the agent's that comes back here. */
function leaveFor(page: string): never {
  const next = location.pathname + location.search;
  location.assign(`${page}?${new URLSearchParams({ next }).toString()}`);
  throw new Cancelled();
}

async function send(request: Request): Promise<Response> {
  try {
    return await attempt(request.clone());
  } catch (error) {
    if (!(error instanceof ApiError && error.code === "confirmation-required")) throw error;
    await confirmIdentity();
    return attempt(request);
  }
}

async function attempt(request: Request): Promise<Response> {
  const response = await fetch(request).catch(() => undefined);
  if (response?.ok) return response;
  if (request.signal.aborted) throw new Cancelled();

  const error = parseError(await response?.json().catch(() => undefined));
  // The proxy answers 502 or 504 in the agent's place.
  if (!response || (!error && response.status >= 502)) {
    connection.lose();
    throw new Unreachable();
  }
  // Under /auth/, a 401 is about the password that was just typed.
  const isSignedOut = response.status === 401 && new URL(request.url).pathname.startsWith("/api/");
  if (isSignedOut) leaveFor("/auth/login");
  throw error ?? new ApiError("unexpected", `the server answered with status ${response.status}`);
}
