import { expect, test } from "vitest";
import { lastLines, MAX_LINES, plainText } from "./log.ts";

test("a line loses its colours and keeps its markup", () => {
  expect(plainText("\x1b[1;31m<b>error</b>\x1b[0m\tat 1\r")).toBe("<b>error</b>\tat 1");
});

test("neither a line nor the log grows without end", () => {
  expect(plainText("x".repeat(1_000_000))).toHaveLength(2001);
  const lines = lastLines(
    Array.from({ length: MAX_LINES }, (_, index) => index),
    [-1],
  );
  expect([lines.length, lines[0], lines.at(-1)]).toEqual([MAX_LINES, 1, -1]);
});
