import { expect, test } from "vitest";
import { bytes, initial, relativeTime } from "./format.ts";

test.each([
  [0, "0 B"],
  [1023, "1023 B"],
  [1536, "1.5 KiB"],
  [16 * 1024 ** 3, "16 GiB"],
])("%i bytes are %s", (count, text) => {
  expect(bytes(count)).toBe(text);
});

test.each([
  ["2026-01-10T12:00:20Z", "just now"],
  ["2026-01-10T11:00:00Z", "1 hour ago"],
  ["2026-01-17T11:59:00Z", "in 7 days"],
])("%s is %s", (timestamp, text) => {
  expect(relativeTime(timestamp, Date.parse("2026-01-10T12:00:00Z"))).toBe(text);
});

test("an initial skips what is no letter", () => {
  expect(["<img>", "élise", "…"].map(initial)).toEqual(["I", "É", "?"]);
});
