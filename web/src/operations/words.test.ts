import { expect, test } from "vitest";
import type { Schema } from "../api/types.ts";
import { describeChange, describePlan, notesOf } from "./changes.ts";
import { describeFailure, describeRequest, describeStep, labelOf, reword } from "./words.ts";

const TITLES = new Map([
  ["miniflux", "Miniflux"],
  ["postgres", "PostgreSQL"],
  ["qbittorrent", "qBittorrent"],
]);
const title = (app: string) => TITLES.get(app) ?? app;
const DATABASE = { app: "miniflux", integration: "database", provider: "postgres" };

function planOf(plan: Partial<Schema<"Plan">>): Schema<"Plan"> {
  const nothing = { levels: [], removals: [], bindings: [], unbindings: [], reconfigure: [] };
  return { ok: true, choices: [], blockers: [], notes: [], ...nothing, ...plan };
}

function planned(plan: Partial<Schema<"Plan">>, changes: Schema<"Change">[] = []): string[] {
  const lines = describePlan({ plan: planOf(plan), changes }, title);
  return lines.map(({ text, detail }) => (detail ? `${text} (${detail})` : text));
}

test("an install names what comes with it, and why", () => {
  const plan = { levels: [["postgres"], ["miniflux"]], bindings: [DATABASE] };
  expect(planned(plan, [{ type: "added", app: "miniflux", version: "2.3" }])).toEqual([
    "Install PostgreSQL (For Miniflux)",
    "Install Miniflux (Version 2.3)",
    "Connect Miniflux to PostgreSQL (For its database)",
  ]);
});

test("a rollback says each thing once", () => {
  const plan = {
    removals: ["postgres"],
    unbindings: [DATABASE],
    reconfigure: ["miniflux", "qbittorrent"],
  };
  const changes: Schema<"Change">[] = [
    { type: "removed", app: "postgres" },
    { type: "option", app: "miniflux", option: "refreshMinutes", from: "5", to: "" },
  ];
  expect(planned(plan, changes)).toEqual([
    "Uninstall PostgreSQL",
    "Disconnect Miniflux from PostgreSQL (For its database)",
    "Change “refresh minutes” of Miniflux (From 5 to nothing)",
    "Adjust qBittorrent to match (This may take a restart)",
  ]);
});

test("the history tells changes in the past", () => {
  const moved = { app: "miniflux", integration: "sso", from: ["a"], to: ["b"] };
  expect(describeChange({ type: "providers", ...moved }, "done", title)).toMatchObject({
    text: "Connected Miniflux to b",
    detail: "For its sign-in, which was a",
  });
});

test("requests and steps read as sentences", () => {
  const apps = ["miniflux", "qbittorrent"];
  expect(describeRequest({ action: "install", apps }, "doing", title)).toBe(
    "Installing Miniflux and qBittorrent",
  );
  expect(describeFailure({ action: "rollback", to: 3 }, title)).toBe(
    "Could not roll back to generation 3",
  );
  expect(describeStep({ name: "undo-start", app: "postgres" }, title)).toBe(
    "Undo: Start PostgreSQL",
  );
  expect(describeStep({ name: "new-step" }, title)).toBe("New step");
  expect(labelOf("sonarr_apiKey")).toBe("Sonarr API key");
});

test.each<[Schema<"Request">, string]>([
  [{ action: "backup" }, "Backing up everything"],
  [{ action: "restore", apps: [] }, "Restoring the whole server"],
  [{ action: "verify", apps: ["miniflux"] }, "Proving the backup of Miniflux"],
  [{ action: "rollback", to: 3, withData: true }, "Rolling back to generation 3 with its data"],
])("%j is %j", (request, expected) => {
  expect(describeRequest(request, "doing", title)).toBe(expected);
});

test("what is backed up besides apps has a name too", () => {
  expect(describeStep({ name: "save", app: "_host" }, title)).toBe(
    "Save the backup of accounts and settings",
  );
  expect(reword("cannot read the backup of _shared: no such file", title)).toBe(
    "Cannot read the backup of shared downloads and media: no such file.",
  );
});

test("an update's notes do not repeat its change of version", () => {
  const notes = ["miniflux goes from 1 to 2", "miniflux cannot skip that release"];
  const changes: Schema<"Change">[] = [{ type: "version", app: "miniflux", from: "1", to: "2" }];
  expect(notesOf({ plan: planOf({ notes }), changes })).toEqual(notes.slice(1));
});

test.each([
  [
    "Miniflux needs postgres as its `database`; remove miniflux too",
    "Miniflux needs PostgreSQL as its “database”; remove Miniflux too.",
  ],
  ["qbittorrent finds the data that it left", "qBittorrent finds the data that it left."],
  ["nothing can be miniflux's `postgres`", "Nothing can be Miniflux's “postgres”."],
  ["see apps/miniflux/metadata.yaml", "See apps/miniflux/metadata.yaml."],
])("the planner's %j is reworded", (remark, expected) => {
  expect(reword(remark, title)).toBe(expected);
});
