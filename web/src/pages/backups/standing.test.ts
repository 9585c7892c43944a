import { expect, test } from "vitest";
import type { Schema } from "../../api/types.ts";
import { describeRetention, describeSchedule, shelve, verdictOf } from "./standing.ts";

const TIME = "2026-03-04T03:00:00Z";
const KEEP = { last: 3, daily: 7, weekly: 0, monthly: 1 };

/** A finished operation. Each step is its name, its app, and a "!" if it failed. */
function ran(action: Schema<"Action">, ...lines: string[]): Schema<"Operation"> {
  const steps = lines.map((line, id): Schema<"Step"> => {
    const [name = "", app, failed] = line.split(" ");
    return { id, name, app, status: failed ? "failed" : "succeeded", startedAt: TIME };
  });
  const status = steps.some((step) => step.status === "failed") ? "failed" : "succeeded";
  return { id: 1, request: { action }, status, steps, notes: [], createdAt: TIME };
}

test.each([
  ["day", "03:00", "Every day, at 03:00"],
  ["hour", "03:05", "Every hour, at 5 past"],
  ["hour", "03:00", "Every hour, on the hour"],
  ["never", "03:00", "Only when asked"],
] as const)("every %s at %s reads %j", (every, at, text) => {
  expect(describeSchedule({ every, at, verifyEvery: "week", keep: KEEP, media: false })).toBe(text);
});

test("retention leaves out the rules that keep nothing, and the newest is always kept", () => {
  expect(describeRetention(KEEP)).toBe("The newest 3, and one each for 7 days and 1 month");
  expect(describeRetention({ last: 0, daily: 0, weekly: 0, monthly: 0 })).toBe("The newest");
});

test("an app is judged by the last backup and the last drill that were of it", () => {
  const proven = { app: "a", lastBackup: TIME, lastProven: TIME, leftOut: [] };
  const label = (...operations: Schema<"Operation">[]) => verdictOf(proven, operations).label;
  expect(label(ran("verify", "drill b !", "drill a"))).toBe("Proven");
  expect(label(ran("verify", "drill b"), ran("verify", "drill a !"))).toBe("Drill failed");
  expect(label(ran("verify", "drill a"), ran("verify", "drill a !"))).toBe("Proven");
  expect(label(ran("backup", "stop a", "capture a !", "start a"))).toBe("Backup failed");
  expect(label(ran("update", "snapshot a !"))).toBe("Proven");
  expect(verdictOf({ ...proven, lastProven: null }, []).label).toBe("Not proven yet");
  expect(verdictOf({ ...proven, leftOut: ["/srv/old"] }, []).label).toBe("Backed up in part");
  expect(verdictOf({ ...proven, lastBackup: null }, []).label).toBe("Not backed up");
});

test("people's apps are listed first, each with its backups in order", () => {
  const backups = ["_host", "postgres", "wiki", "feeds", "wiki"].map((subject, index) => {
    return {
      id: String(index),
      subject,
      time: TIME,
      version: null,
      size: 0,
      files: null,
      machine: "",
    };
  });
  const shelves = shelve(backups, (app) => app === "postgres");
  expect(shelves.map((one) => [one.subject, ...one.backups.map(({ id }) => id)].join())).toEqual([
    "feeds,3",
    "wiki,2,4",
    "postgres,1",
    "_host,0",
  ]);
});
