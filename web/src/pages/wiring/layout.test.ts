import { describe, expect, test } from "vitest";
import type { Schema } from "../../api/types.ts";
import { describeEdge, summarise } from "./edges.ts";
import { layOut } from "./layout.ts";
import { drawWires } from "./wires.ts";

type Edge = Schema<"GraphEdge">;

function node(name: string, role: Schema<"NodeRole"> = "app"): Schema<"GraphNode"> {
  return { name, role, displayName: name, state: "running" };
}

function edge(
  consumer: string,
  kind: Edge["kind"],
  provider?: string,
  state?: Edge["state"],
): Edge {
  state ??= provider ? "working" : "unfilled";
  const rest = { integration: "downloadClient", canRetry: false, candidates: [] };
  return { consumer, kind, provider, state, ...rest };
}

const APPS = ["a", "b", "c", "d"];
const GRAPH = {
  nodes: [
    node("bloud", "built-in"),
    ...APPS.map((name) => node(name)),
    node("login"),
    node("db", "service"),
    node("cache", "service"),
    node("proxy", "proxy"),
  ],
  edges: [
    ...["bloud", "login", ...APPS].map((name) => edge(name, "route", "proxy")),
    edge("a", "database", "db"),
    edge("b", "cache", "cache"),
    edge("c", "database", "db"),
    edge("d", "sign-in", "login"),
    edge("login", "database", "db"),
    edge("a", "integration", "c"),
    edge("b", "integration"),
    edge("d", "integration"),
  ],
};

describe.each([356, 899, 900, 1050])("at %i pixels", (width) => {
  const layout = layOut(GRAPH, width);
  const wires = drawWires(GRAPH.edges, layout);

  test("no box overlaps another or leaves the board", () => {
    for (const box of layout.boxes) {
      expect(Math.min(box.x - box.width / 2, box.y - box.height / 2)).toBeGreaterThanOrEqual(0);
      expect(box.x + box.width / 2).toBeLessThanOrEqual(width);
      expect(box.y + box.height / 2).toBeLessThanOrEqual(layout.height);
      const touching = layout.boxes.filter(
        (other) =>
          Math.abs(other.x - box.x) <= box.width &&
          Math.abs(other.y - box.y) <= (box.height + other.height) / 2,
      );
      expect(touching).toEqual([box]);
    }
  });

  test("every edge has a wire with plugs of its own, and its icon on the board", () => {
    expect(wires.map((wire) => wire.edge)).toEqual(GRAPH.edges);
    const plugs = wires.flatMap(({ ends }) => ends.map(({ x, y }) => `${x} ${y}`));
    expect(new Set(plugs).size).toBe(plugs.length);
    for (const { path, bead } of wires) {
      expect(path).toMatch(/^M[-\d., C]+$/);
      expect(bead.x).toBeLessThan(width - 8);
    }
  });
});

test("providers are on the right, and apps that lack the same thing share its place", () => {
  const right = layOut(GRAPH, 1000).boxes.filter(({ column }) => column === 2);
  const names = right.map(({ node }) => node?.name ?? "vacancy");
  expect(names.sort()).toEqual(["bloud", "cache", "db", "login", "vacancy"]);
});

test("apps that share a provider are neighbours", () => {
  const middle = layOut(GRAPH, 1000).boxes.filter(({ column }) => column === 1);
  expect(middle.map(({ node }) => node?.name).join("")).toMatch(/ac|ca/);
});

test("edges are put in words", () => {
  const title = (name: string) => name.toUpperCase();
  expect(describeEdge(edge("a", "integration", "c"), title)).toBe(
    "A uses C for its download client",
  );
  expect(describeEdge(edge("b", "integration"), title)).toBe("B has no download client");
  expect(summarise(GRAPH.edges)).toEqual({ text: "12 connections working", tone: "success" });
  const broken = [...GRAPH.edges, edge("a", "cache", "cache", "failed")];
  expect(summarise(broken)).toEqual({ text: "1 connection needs attention", tone: "danger" });
});
