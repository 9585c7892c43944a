/** The agent's refusal. `code` is a word for programs, such as `not-found`. */
export class ApiError extends Error {
  readonly code: string;

  constructor(code: string, message: string) {
    super(message);
    this.code = code;
  }
}

/** The agent did not answer. */
export class Unreachable extends Error {
  constructor() {
    super("Bloud is not answering. Try again in a moment.");
  }
}

/** The person backed out, or the page is being left. There is nothing to report. */
export class Cancelled extends Error {}

/** The error in a response's body, unless it came from something other than the agent. */
export function parseError(body: unknown): ApiError | undefined {
  const { error } = (body ?? {}) as { error?: { code?: unknown; message?: unknown } };
  if (typeof error?.code !== "string" || typeof error.message !== "string") return undefined;
  return new ApiError(error.code, error.message);
}

/** The agent's messages are lower-case clauses. */
export function sentence(text: string): string {
  const opened = text.charAt(0).toUpperCase() + text.slice(1);
  return /[.!?]$/.test(opened) ? opened : `${opened}.`;
}

export function messageOf(error: unknown): string {
  return sentence(error instanceof Error ? error.message : String(error));
}
