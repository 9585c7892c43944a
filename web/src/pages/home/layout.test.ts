import { expect, test } from "vitest";
import { arranged, moved } from "./layout.ts";

test("new apps follow the arranged ones, and removed ones leave no gap", () => {
  const apps = ["d", "c", "b", "a"].map((name) => ({ name, displayName: name, hubOrder: 100 }));
  const shown = arranged(apps, { order: ["c", "gone", "a"], hidden: [] });
  expect(shown.map((app) => app.name)).toEqual(["c", "a", "b", "d"]);
});

test("apps that nobody has arranged stand by their category and then their order", () => {
  const apps = [
    { name: "a", displayName: "a", hubOrder: 1, hubCategory: "Work" },
    { name: "b", displayName: "b", hubOrder: 100 },
    { name: "c", displayName: "c", hubOrder: 5 },
  ];
  expect(arranged(apps, { order: [], hidden: [] }).map((app) => app.name)).toEqual(["c", "b", "a"]);
});

test.each([
  ["a", 1, "bac"],
  ["c", 0, "cab"],
  ["b", -1, "bac"],
  ["a", 9, "bca"],
])("moving %s to %i gives %s", (name, index, order) => {
  expect(moved(["a", "b", "c"], name, index).join("")).toBe(order);
});
