import { expect, test } from "vitest";
import type { Schema } from "../../api/types.ts";
import { timeline } from "./timeline.ts";

const at = (minute: number) => new Date(minute * 60_000).toISOString();

function generation(number: number, minute: number): Schema<"HistoryEntry"> {
  return { number, createdAt: at(minute), summary: "", titles: {}, changes: [] };
}

function operation(
  id: number,
  minute: number,
  action: Schema<"Action">,
  generation?: number,
): Schema<"Operation"> {
  const status = generation ? "succeeded" : "failed";
  return {
    id,
    status,
    generation,
    request: { action },
    createdAt: at(0),
    finishedAt: at(minute),
    notes: [],
    steps: [],
  };
}

const GENERATIONS = [generation(3, 30), generation(2, 20)];
const OPERATIONS = [
  operation(6, 50, "clear-data", 3),
  operation(5, 40, "restart", 3),
  operation(4, 30, "stop", 3),
  operation(3, 30, "install", 3),
  operation(2, 25, "install"),
  operation(1, 10, "install"),
];

function told(isWhole: boolean): string[] {
  const moments = timeline(GENERATIONS, OPERATIONS, isWhole);
  return moments.map(({ key, operations }) => `${key}:${operations.map(({ id }) => id).join()}`);
}

test("a generation gets the operations that made it, and failures fall in between", () => {
  expect(told(true)).toEqual(["o6:6", "g3:3,4", "o2:2", "g2:", "o1:1"]);
});

test("failures from before the oldest generation on show wait for it", () => {
  expect(told(false)).not.toContain("o1:1");
});
