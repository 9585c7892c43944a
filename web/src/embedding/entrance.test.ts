import { expect, test } from "vitest";
import { type App, entrance, newTab, obstacle, originOf, type Visit } from "./entrance.ts";

const HTTP = "http://bloud.test:8080";
const HTTPS = "https://bloud.test:8443";
const LOCAL = "http://localhost:8080";
const IP = "http://192.0.2.2:8080";
const bootstrap = { database: "notes", entries: [] };

function app(embedding: Partial<App["embedding"]>, rest: Partial<App> = {}): App {
  const plain = { origin: "shared", reason: null, isolated: false, hostUrl: LOCAL } as const;
  const needs = { needsWorker: false, needsSecureContext: false, needsHostName: false };
  return {
    name: "notes",
    displayName: "Notes",
    state: "running",
    url: "http://bloud.test:18001",
    embedding: {
      ...plain,
      ...needs,
      bootstrap: null,
      signIn: null,
      parentGlobals: [],
      ...embedding,
    },
    ...rest,
  };
}

function at(origin: string): Visit {
  const isSecure = origin === HTTPS || origin === LOCAL;
  return { origin, isSecure, hasWorkers: isSecure, person: "7" };
}

test.each([
  [{ hostUrl: HTTP }, IP, undefined],
  [{ hostUrl: HTTP, needsSecureContext: true }, HTTP, "no-https"],
  [{ hostUrl: HTTP, needsSecureContext: true }, LOCAL, undefined],
  [{ hostUrl: HTTP, needsSecureContext: true, needsHostName: true }, IP, "no-https"],
  [{ hostUrl: HTTPS, needsSecureContext: true }, IP, "needs-https"],
  [{ hostUrl: HTTPS, needsWorker: true }, IP, "needs-https"],
  [{ hostUrl: HTTPS, needsWorker: true, needsHostName: true }, HTTPS, undefined],
  [{ hostUrl: LOCAL, needsWorker: true }, IP, "needs-name"],
  [{ hostUrl: HTTP, needsHostName: true }, IP, "needs-name"],
  [{ hostUrl: HTTPS, needsHostName: true }, LOCAL, "needs-name"],
])("%j at %s meets %s", (embedding, origin, expected) => {
  expect(obstacle(app(embedding), at(origin))).toBe(expected);
});

test("a browser without workers is an obstacle only to an app that needs one", () => {
  const visit = { ...at(LOCAL), hasWorkers: false };
  expect(obstacle(app({ needsWorker: true }), visit)).toBe("no-worker");
  expect(obstacle(app({}), visit)).toBeUndefined();
});

test.each([
  ["starting", "starting"],
  ["stopping", "stopped"],
  ["failed", "failed"],
  ["unknown", undefined],
] as const)("an app that is %s meets %s", (state, expected) => {
  expect(obstacle(app({}, { state }), at(LOCAL))).toBe(expected);
});

test("a port follows the name that was typed, unless the app needs the host's", () => {
  expect(originOf(app({ origin: "port" }), at(IP))).toBe("http://192.0.2.2:18001");
  const named = app({ origin: "port", needsHostName: true });
  expect(originOf(named, at(IP))).toBe("http://bloud.test:18001");
});

test("an app with something to store is entered through the agent's page on its origin", () => {
  expect(entrance(app({ origin: "port" }), "/a", at(HTTP))).toBe("/embed/notes/a");
  expect(entrance(app({ origin: "port", bootstrap }), "/a", at(HTTP))).toBe(
    "http://bloud.test:18001/.bloud/open/notes#path=%2Fa&person=7",
  );
});

test("an app that needs a parent of its own origin gets that page as one", () => {
  const parentGlobals = ["notes"];
  expect(entrance(app({ parentGlobals }), "/", at(HTTP))).toBe("/embed/notes/");
  expect(entrance(app({ parentGlobals, origin: "port" }), "/", at(HTTP))).toContain(
    "/.bloud/open/",
  );
  expect(entrance(app({ parentGlobals, origin: "subdomain" }), "/", at(HTTP))).toMatch(
    /^\/auth\/enter\/notes\?next=%2F\.bloud%2Fopen/,
  );
});

test("a new tab goes where the app works", () => {
  const rooted = app({ hostUrl: HTTPS, needsWorker: true });
  expect(newTab(app({}), "/a", at(LOCAL))).toBe("/embed/notes/a");
  expect(newTab(rooted, "/a", at(HTTPS))).toBe("/apps/notes/a?bloud-alone");
  expect(newTab(rooted, "/a", at(IP))).toBe(`${HTTPS}/apps/notes/a?bloud-alone`);
});
