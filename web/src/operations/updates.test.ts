import { expect, test } from "vitest";
import type { Schema } from "../api/types.ts";
import { downloaded, merge, REMEMBERED, withProgress } from "./updates.ts";

function operation(
  id: number,
  status: Schema<"Status">,
  pulls: number[] = [],
): Schema<"Operation"> {
  const steps = pulls.map((id) => ({
    id,
    name: "pull",
    status: "running" as const,
    startedAt: "",
  }));
  return { id, status, steps, request: { action: "install" }, createdAt: "", notes: [] };
}

test("a late answer does not take an operation back", () => {
  const [queued, running, done] = [
    operation(1, "queued"),
    operation(1, "running", [1]),
    operation(1, "succeeded"),
  ];
  expect(merge([running], [queued])).toEqual([running]);
  expect(merge([done], [running])).toEqual([done]);
  expect(merge([queued], [running])).toEqual([running]);
});

test("only old operations that are over are forgotten", () => {
  const later = Array.from({ length: 100 }, (_, index) => operation(index + 2, "failed"));
  const ids = merge([operation(1, "running")], later).map(({ id }) => id);
  expect([ids.length, ids[0], ids.at(-1)]).toEqual([REMEMBERED + 1, 101, 1]);
});

test("downloads add up", () => {
  const begun = [operation(1, "running", [7, 8])];
  expect(begun.map(downloaded)).toEqual([undefined]);
  const later = withProgress(withProgress(begun, 7, { done: 1, total: 2 }), 8, {
    done: 1,
    total: 6,
  });
  expect(later.map(downloaded)).toEqual([0.25]);
});
