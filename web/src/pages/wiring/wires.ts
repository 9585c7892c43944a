/** Draws each edge as a wire between the boxes of a layout. */

import type { Schema } from "../../api/types.ts";
import { type Box, laneSlot, type Layout, providerSlot } from "./layout.ts";

type Edge = Schema<"GraphEdge">;

export interface Point {
  x: number;
  y: number;
}

export interface Wire {
  edge: Edge;
  /** An SVG path. */
  path: string;
  ends: [Point, Point];
  /** Where its icon sits. */
  bead: Point;
}

/** A cubic Bézier curve. */
type Curve = [Point, Point, Point, Point];

/** Where a wire meets a box. Its `y` is settled once all that share that side are known. */
interface Plug extends Point {
  box: Box;
  /** Where the wire heads, which orders the plugs of one side. */
  heading: number;
}

const PLUG_SPACING = 14;
const BEAD_CLEARANCE = 30;
/** How far along a wire its bead may sit, best first. */
const BEAD_PLACES = [0.5, 0.38, 0.62, 0.27, 0.73, 0.17];

export function drawWires(edges: readonly Edge[], { boxes, isCompact }: Layout): Wire[] {
  const byId = new Map(boxes.map((box) => [box.id, box]));
  const runs = edges.flatMap((edge) => {
    const [consumer, provider] = [byId.get(edge.consumer), byId.get(providerSlot(edge))];
    if (!consumer || !provider) return [];
    const [from, to] =
      provider.column < consumer.column ? [provider, consumer] : [consumer, provider];
    const lane = byId.get(laneSlot(edge));
    // A wire within the apps' column keeps to its quieter left side.
    const side = from.column === 1 ? -1 : 1;
    const [out, into] = from.column === to.column ? ([side, side] as const) : ([1, -1] as const);
    return { edge, lane, start: plug(from, out, lane ?? to), end: plug(to, into, lane ?? from) };
  });
  spread(runs.flatMap(({ start, end }) => [start, end]));

  const beads: Point[] = [];
  return runs.map(({ edge, lane, start, end }) => {
    const curves = lane
      ? through(start, lane, end)
      : [start.box.column === end.box.column ? bracket(start, end, isCompact) : bend(start, end)];
    const places = curves.flatMap((curve) => BEAD_PLACES.map((part) => pointOn(curve, part)));
    const isClear = (place: Point) =>
      beads.every(({ x, y }) => Math.hypot(x - place.x, y - place.y) >= BEAD_CLEARANCE);
    const bead = places.find(isClear) ?? places[0] ?? start;
    beads.push(bead);
    const path = `M${at(start)}${curves.map(([, ...rest]) => `C${rest.map(at).join(" ")}`).join("")}`;
    return { edge, path, ends: [start, end], bead };
  });
}

function plug(box: Box, side: 1 | -1, towards: Box): Plug {
  // A bracket leaves outermost, so that it does not cross the wires to the next column.
  const heading = towards.column === box.column ? box.y + 1e6 / (towards.y - box.y) : towards.y;
  return { box, x: box.x + (side * box.width) / 2, y: box.y, heading };
}

/** Gives the plugs on each side of a box their own heights. */
function spread(plugs: Plug[]): void {
  for (const one of plugs) {
    const side = plugs.filter(({ box, x }) => box === one.box && x === one.x);
    const place = side.sort((a, b) => a.heading - b.heading).indexOf(one);
    const spacing = Math.min(PLUG_SPACING, (one.box.height * 0.7) / side.length);
    one.y = one.box.y + (place - (side.length - 1) / 2) * spacing;
  }
}

function bend(from: Point, to: Point): Curve {
  const middle = (from.x + to.x) / 2;
  return [from, { x: middle, y: from.y }, { x: middle, y: to.y }, to];
}

function through(from: Point, lane: Box, to: Point): Curve[] {
  const entry = { x: lane.x - lane.width / 2, y: lane.y };
  const exit = { x: lane.x + lane.width / 2, y: lane.y };
  return [bend(from, entry), bend(entry, exit), bend(exit, to)];
}

/** Joins two boxes of one column beside it, further out the further apart they are. */
function bracket(from: Plug, to: Point, isCompact: boolean): Curve {
  const reach =
    Math.sign(from.x - from.box.x) *
    Math.min(30 + Math.abs(to.y - from.y) / 8, isCompact ? 32 : 60);
  return [from, { x: from.x + reach, y: from.y }, { x: to.x + reach, y: to.y }, to];
}

function pointOn([a, b, c, d]: Curve, t: number): Point {
  const u = 1 - t;
  const mix = (axis: keyof Point) =>
    u ** 3 * a[axis] + 3 * u * u * t * b[axis] + 3 * u * t * t * c[axis] + t ** 3 * d[axis];
  return { x: mix("x"), y: mix("y") };
}

function at({ x, y }: Point): string {
  return `${x.toFixed(1)},${y.toFixed(1)}`;
}
