import type { BrowserContext } from "@playwright/test";

/** Something that went wrong in a page, a frame or a worker. */
export interface ResourceError {
  kind: "console" | "exception" | "status" | "network" | "cancelled" | "other-host";
  url: string;
  message: string;
}

/**
 * Collects what goes wrong in `context` from now on. Any host is another one but `hostname`, on
 * whatever port, and the names below it.
 */
export function watch(context: BrowserContext, hostname = "localhost"): ResourceError[] {
  const errors: ResourceError[] = [];
  context.on("console", (message) => {
    if (message.type() === "error") {
      errors.push({ kind: "console", url: message.location().url, message: message.text() });
    }
  });
  context.on("weberror", (event) => {
    errors.push({
      kind: "exception",
      url: event.page()?.url() ?? "",
      message: event.error().message,
    });
  });
  context.on("request", (request) => {
    const { protocol, hostname: asked } = new URL(request.url());
    if (protocol.startsWith("http") && !`.${asked}`.endsWith(`.${hostname}`)) {
      errors.push({ kind: "other-host", url: request.url(), message: request.method() });
    }
  });
  context.on("requestfailed", (request) => {
    const message = request.failure()?.errorText ?? "";
    const kind = message === "net::ERR_ABORTED" ? "cancelled" : "network";
    errors.push({ kind, url: request.url(), message });
  });
  context.on("response", (response) => {
    if (response.status() >= 400) {
      errors.push({ kind: "status", url: response.url(), message: String(response.status()) });
    }
  });
  return errors;
}

/** All but the requests that a page gave up itself, by closing a stream or moving on. */
export function criticalErrors(errors: readonly ResourceError[]): ResourceError[] {
  return errors.filter((error) => error.kind !== "cancelled");
}
