/** The graph's edges in plain words. */

import type { Schema } from "../../api/types.ts";
import { nounOf, type TitleOf } from "../../operations/words.ts";
import { plural } from "../../ui/format.ts";
import type { IconName } from "../../ui/icons.ts";
import type { Tone } from "../../ui/tone.ts";

type Edge = Schema<"GraphEdge">;

export const EDGE_STATES: Record<
  Schema<"EdgeState">,
  { label: string; tone: Tone; icon?: IconName }
> = {
  working: { label: "Working", tone: "success" },
  waiting: { label: "Waiting", tone: "warning", icon: "clock" },
  failed: { label: "Not working", tone: "danger", icon: "alert" },
  "provider-stopped": { label: "Cut off", tone: "warning", icon: "stop" },
  idle: { label: "Not in use", tone: "neutral", icon: "stop" },
  unfilled: { label: "Optional", tone: "neutral", icon: "plus" },
};

/** The hues keep away from red and amber, which mean trouble. */
export const EDGE_KINDS: Record<Edge["kind"], { label: string; icon: IconName; hue: number }> = {
  route: { label: "Address", icon: "globe", hue: 245 },
  "sign-in": { label: "Sign-in", icon: "key", hue: 288 },
  database: { label: "Database", icon: "storage", hue: 152 },
  cache: { label: "Cache", icon: "cpu", hue: 200 },
  integration: { label: "App to app", icon: "link", hue: 325 },
};

/** A wire that works has the colour of its kind, and any other that of its state. */
export function colourOf({ kind, state }: Pick<Edge, "kind" | "state">): string {
  const { hue } = EDGE_KINDS[kind];
  const { tone } = EDGE_STATES[state];
  if (state === "working") return `light-dark(oklch(0.55 0.13 ${hue}), oklch(0.78 0.11 ${hue}))`;
  return `var(--${tone === "neutral" ? "muted" : tone})`;
}

export function keyOf({ consumer, kind, integration, provider }: Edge): string {
  return [consumer, kind, integration, provider].join(" ");
}

export function touches(edge: Edge, node: string): boolean {
  return edge.consumer === node || edge.provider === node;
}

export function describeEdge(edge: Edge, title: TitleOf): string {
  const [consumer, purpose] = [title(edge.consumer), nounOf(edge.integration ?? "")];
  if (!edge.provider) return `${consumer} has no ${purpose}`;
  const provider = title(edge.provider);
  switch (edge.kind) {
    case "route":
      return `${consumer} is reached through ${provider}`;
    case "sign-in":
      return edge.protocol === "forward-auth"
        ? `${consumer} is guarded by ${provider}’s sign-in`
        : `${consumer} signs people in with ${provider}`;
    case "database":
      return `${consumer} keeps its data in ${provider}`;
    case "cache":
      return `${consumer} keeps a cache in ${provider}`;
    case "integration":
      return `${consumer} uses ${provider} for its ${purpose}`;
  }
}

/** Why an edge is not working. */
export function explainEdge(edge: Edge, title: TitleOf): string | undefined {
  switch (edge.state) {
    case "working":
      return undefined;
    case "waiting":
      return "One end is not ready yet";
    case "failed":
      return edge.reason ?? undefined;
    case "provider-stopped":
      return `${title(edge.provider ?? "")} is stopped`;
    case "idle":
      return `${title(edge.consumer)} is stopped`;
    case "unfilled":
      return "It runs fine without";
  }
}

/** How the whole is doing, in a few words. */
export function summarise(edges: readonly Edge[]): { text: string; tone: Tone } {
  const count = (...states: Edge["state"][]) =>
    edges.filter((edge) => states.includes(edge.state)).length;
  const [broken, waiting, working] = [
    count("failed", "provider-stopped"),
    count("waiting"),
    count("working"),
  ];
  if (broken > 0) {
    const text = `${plural(broken, "connection needs", "connections need")} attention`;
    return { text, tone: count("failed") > 0 ? "danger" : "warning" };
  }
  if (waiting > 0) return { text: `${plural(waiting, "connection")} waiting`, tone: "warning" };
  return {
    text: `${plural(working, "connection")} working`,
    tone: working > 0 ? "success" : "neutral",
  };
}
