/**
 * Places the graph in three columns: the proxy, the apps, and what they rely on. However deep the
 * graph is, it then fits a phone, and grows only downwards.
 */

import type { Schema } from "../../api/types.ts";

type Edge = Schema<"GraphEdge">;

/** Something that takes up a row of a column. */
export interface Slot {
  id: string;
  column: number;
  /** The app in it. */
  node?: Schema<"GraphNode">;
  /** The unfilled edge whose missing provider it stands for. A slot with neither is a lane. */
  vacancy?: Edge;
}

export interface Box extends Slot {
  /** Its centre. */
  x: number;
  y: number;
  width: number;
  height: number;
}

export interface Layout {
  /** Whether a node is an icon above its name, and not a card. */
  isCompact: boolean;
  height: number;
  /** The centre of each column. */
  columns: number[];
  boxes: Box[];
}

const COMPACT = { width: 52, height: 52, row: 108, lane: 24 };
const ROOMY = { width: 200, height: 68, row: 100, lane: 36 };
const ROOMY_FROM = 900;
/** The room that a wire between two services takes, to the right of them. */
const BRACKET = { compact: 16, roomy: 28 };

/** The slot at the provider's end. Apps that lack the same thing share one. */
export function providerSlot(edge: Edge): string {
  return edge.provider ?? `vacancy ${edge.integration ?? ""} ${edge.candidates.join(" ")}`;
}

/** The gap in the middle column that a wire between the outer ones runs through. */
export function laneSlot(edge: Edge): string {
  return `lane ${edge.consumer} ${providerSlot(edge)}`;
}

export function layOut(graph: Schema<"Graph">, width: number): Layout {
  const isCompact = width < ROOMY_FROM;
  const size = isCompact ? COMPACT : ROOMY;
  const slots = arrange(graph);
  const rowOf = (slot: Slot) => (slot.node || slot.vacancy ? size.row : size.lane);
  const heightOf = (column: Slot[]) => column.reduce((sum, slot) => sum + rowOf(slot), 0);
  const height = Math.max(...slots.map(heightOf));

  const isService = (id?: string | null) => slots[2]?.some((slot) => slot.id === id);
  const hasBracket = graph.edges.some(
    (edge) => isService(edge.consumer) && isService(edge.provider),
  );
  const left = size.width / 2 + (isCompact ? width * 0.06 : 32);
  const right = width - left - (hasBracket ? BRACKET[isCompact ? "compact" : "roomy"] : 0);
  // More wires cross on the right, so that side gets more room.
  const columns = [left, left + (right - left) * (isCompact ? 0.42 : 0.46), right];
  const boxes = slots.flatMap((column) => {
    // A short column is spread out, but not so far that it looks unrelated.
    const stretch = Math.min(height / heightOf(column), 1.6);
    let top = (height - heightOf(column) * stretch) / 2;
    return column.map((slot) => {
      const row = rowOf(slot) * stretch;
      top += row;
      const box = { width: size.width, height: rowOf(slot) === size.lane ? 0 : size.height };
      return { ...slot, ...box, x: columns[slot.column] ?? 0, y: top - row / 2 };
    });
  });
  return { isCompact, height, columns, boxes };
}

/** The slots of each column, from the top, in an order that keeps wires from crossing. */
function arrange({ nodes, edges }: Schema<"Graph">): Slot[][] {
  const signsIn = (name: string) =>
    edges.some((edge) => edge.kind === "sign-in" && edge.provider === name);
  const slots = new Map<string, Slot>();
  for (const node of nodes) {
    const column = node.role === "proxy" ? 0 : node.role === "app" && !signsIn(node.name) ? 1 : 2;
    slots.set(node.name, { id: node.name, column, node });
  }
  const lanes = new Map<string, string>();
  for (const edge of edges) {
    const provider = providerSlot(edge);
    if (!edge.provider) slots.set(provider, { id: provider, column: 2, vacancy: edge });
    const columns = [edge.consumer, provider].map((id) => slots.get(id)?.column);
    if (columns.includes(0) && columns.includes(2)) {
      slots.set(laneSlot(edge), { id: laneSlot(edge), column: 1 });
      lanes.set(laneSlot(edge), columns[0] === 2 ? edge.consumer : provider);
    }
  }

  const pairs = [...lanes, ...edges.map((edge) => [edge.consumer, providerSlot(edge)])];
  const inColumn = (column: number) => [...slots.values()].filter((slot) => slot.column === column);
  // Among equals lanes come first, and so pass above the apps rather than between them.
  let apps = inColumn(1).sort(
    (one, other) => Number(lanes.has(other.id)) - Number(lanes.has(one.id)),
  );
  let services = inColumn(2);
  for (let sweep = 0; sweep < 3; sweep++) {
    apps = byNeighbours(apps, services, pairs);
    services = byNeighbours(services, apps, pairs);
  }
  return [inColumn(0), byNeighbours(apps, services, pairs), services];
}

/** Sorts a column by the mean place of each slot's neighbours in another. Loners go last. */
function byNeighbours(column: Slot[], other: Slot[], pairs: string[][]): Slot[] {
  const places = new Map(other.map(({ id }, place) => [id, place]));
  const meanPlace = ({ id }: Slot) => {
    const found = pairs
      .filter((pair) => pair.includes(id))
      .flatMap((pair) => pair.flatMap((end) => places.get(end) ?? []));
    return found.length > 0
      ? found.reduce((sum, place) => sum + place) / found.length
      : other.length;
  };
  return column
    .map((slot) => ({ slot, place: meanPlace(slot) }))
    .sort((one, another) => one.place - another.place)
    .map(({ slot }) => slot);
}
