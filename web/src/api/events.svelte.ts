import { untrack } from "svelte";
import { connection } from "./connection.svelte.ts";
import type { Schema } from "./types.ts";

const REOPEN_MS = 2000;

interface Listener {
  onEvent: (event: Schema<"Event">) => void;
  /** The stream has just opened, so events may have been missed: read the present state. */
  onOpen?: () => void;
  /** The stream broke off. It is opened again by itself. */
  onBreak?: () => void;
}

let listeners: Listener[] = [];
let source: EventSource | undefined;

/** Hears the agent's events for as long as the calling component lives. */
export function listen(listener: Listener): void {
  $effect(() => {
    listeners = [...listeners, listener];
    return () => {
      listeners = listeners.filter((other) => other !== listener);
      untrack(adjust);
    };
  });
  $effect(adjust);
}

/** One stream serves all, and a hidden page has none: a browser gives a host six connections. */
function adjust(): void {
  const isWanted = !connection.isLost && listeners.length > 0 && !document.hidden;
  if (isWanted) source ??= open();
  else close();
}

function open(): EventSource {
  const stream = new EventSource("/api/apps/events");
  stream.onopen = () => {
    for (const listener of listeners) listener.onOpen?.();
  };
  stream.onmessage = (message: MessageEvent<string>) => {
    const event = JSON.parse(message.data) as Schema<"Event">;
    for (const listener of listeners) listener.onEvent(event);
  };
  stream.onerror = () => {
    close();
    // Not at once: a page that is being left breaks its stream too.
    setTimeout(() => {
      for (const listener of listeners) listener.onBreak?.();
    }, REOPEN_MS / 2);
    setTimeout(adjust, REOPEN_MS);
  };
  return stream;
}

function close(): void {
  source?.close();
  source = undefined;
}

document.addEventListener("visibilitychange", adjust);
