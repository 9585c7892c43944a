import { expect, test } from "vitest";
import { decide, forwarding, isPage } from "./requests.ts";

const root = new URL("http://localhost:8080/embed/notes/");
const at = (path: string) => new URL(path, root);

function asked(path: string, rest: Partial<Parameters<typeof decide>[0]> = {}) {
  const usual = { method: "GET", mode: "cors", destination: "", referrer: "" } as const;
  return { ...usual, url: at(path).href, headers: new Headers(), ...rest };
}

test("an absolute path is forwarded, and nothing else is", () => {
  expect(decide(asked("/api/x"), root)).toEqual({ action: "forward", to: at("api/x") });
  expect(decide(asked("api/x"), root)).toEqual({ action: "leave" });
  expect(decide(asked("https://example.org/"), root)).toEqual({ action: "leave" });
});

test("a page in a tab of its own is handed to the dashboard, unless it answers a form", () => {
  const tab = { mode: "navigate", destination: "document" } as const;
  const to = at("/apps/notes/a?b&bloud-alone");
  expect(decide(asked("a?b", tab), root)).toEqual({ action: "hand-over", to });
  expect(decide(asked("a", { ...tab, method: "POST" }), root)).toEqual({ action: "frame" });
  expect(decide(asked("a", { ...tab, destination: "iframe" }), root)).toEqual({ action: "frame" });
});

test.each([
  [at("/inbox?x").href, at("inbox?x")],
  [at("worker.js").href, at("worker.js")],
  ["", root],
  ["about:client", root],
  [at("/embed/other/").href, root],
])("the referrer %j names the app", (referrer, expected) => {
  expect(forwarding(asked("/a", { referrer }), root).referrer).toBe(expected.href);
});

test("only a range changes the mode", () => {
  const headers = new Headers({ range: "bytes=5-" });
  expect(forwarding(asked("/a", { mode: "no-cors" }), root).mode).toBe("no-cors");
  expect(forwarding(asked("/a", { mode: "no-cors", headers }), root).mode).toBe("cors");
});

test("a download is no page", () => {
  const html = { "content-type": "Text/HTML; charset=utf-8" };
  expect(isPage(new Headers(html))).toBe(true);
  expect(isPage(new Headers({ ...html, "content-disposition": "attachment" }))).toBe(false);
  expect(isPage(new Headers({ "content-type": "image/png" }))).toBe(false);
});
