import type { Schema } from "../api/types.ts";

export type Tone = "neutral" | "accent" | "success" | "warning" | "danger";

/** How an app's state is put to people. */
export const STATES: Record<Schema<"State">, { label: string; tone: Tone }> = {
  running: { label: "Running", tone: "success" },
  starting: { label: "Starting", tone: "warning" },
  stopping: { label: "Stopping", tone: "warning" },
  stopped: { label: "Stopped", tone: "neutral" },
  failed: { label: "Not working", tone: "danger" },
  unknown: { label: "Unknown", tone: "neutral" },
};
