import { expect, test } from "vitest";
import type { Schema } from "../../api/types.ts";
import { describeUpdate, isRoutine, lastTry } from "./offers.ts";

const UPDATE = { app: "a", from: "1", to: "2", blockers: [], needsOwner: false };

test.each([
  ["1", "2", "From 1 to 2"],
  ["1", "1", "A new way to set up version 1"],
  [null, null, "A new way to set up this version"],
  [null, "2", "To 2"],
])("an update from %s to %s reads %j", (from, to, text) => {
  expect(describeUpdate({ ...UPDATE, from, to })).toBe(text);
});

test("an update that is blocked or needs the owner is not made along with the rest", () => {
  const all = [UPDATE, { ...UPDATE, needsOwner: true }, { ...UPDATE, blockers: ["a is stopped"] }];
  expect(all.map(isRoutine)).toEqual([true, false, false]);
});

test("a later backup, or another app's update, does not hide the last try", () => {
  const requests: Schema<"Request">[] = [
    { action: "backup", apps: ["a"] },
    { action: "update", apps: ["b"] },
    { action: "update", apps: ["a"] },
    { action: "update", apps: ["a"] },
  ];
  const operations = requests.map((request, index): Schema<"Operation"> => {
    return { id: 9 - index, request, status: "failed", steps: [], notes: [], createdAt: "" };
  });
  expect(lastTry(operations, "a")?.id).toBe(7);
});
