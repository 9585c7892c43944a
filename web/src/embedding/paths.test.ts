import { expect, test } from "vitest";
import { appPath, pagePath, rewritten, shownPath } from "./paths.ts";

const at = (path: string) => new URL(path, "https://bloud.test:8443");

test.each([
  ["/apps/notes", "/"],
  ["/apps/notes/", "/"],
  ["/apps/notes/a/b/?q=a+b%20c&flag#top", "/a/b/?q=a+b%20c&flag#top"],
  ["/apps/notes/a?q=1&bloud-alone", "/a?q=1"],
  ["/embed/notes//example.org", "//example.org"],
])("%s shows the app's %s", (address, path) => {
  expect(appPath(at(address))).toBe(path);
});

test.each(["/", "/a?q=a+b#top", "/#/inbox?x"])("%s survives the dashboard's address", (path) => {
  for (const isAlone of [false, true]) {
    const page = at(pagePath("notes", path, { isAlone }));
    expect(page.searchParams.has("bloud-alone")).toBe(isAlone);
    expect(appPath(page)).toBe(path);
  }
});

test.each([
  ["/", "/embed/notes/"],
  ["/static/app.js?v=1", "/embed/notes/static/app.js?v=1"],
  ["/api/users", "/embed/notes/api/users"],
  ["/auth/login", "/embed/notes/auth/login"],
  ["/embedded/x", "/embed/notes/embedded/x"],
  ["wss://bloud.test:8443/socket", "wss://bloud.test:8443/embed/notes/socket"],
])("%s goes to %s", (asked, target) => {
  expect(rewritten(at(asked), at("/embed/notes/"))?.href).toBe(at(target).href);
});

test.each([
  "/embed/notes/a",
  "/embed/other/a",
  "/.bloud/scripts/shim.js",
  "https://bloud.test:18001/a",
  "https://example.org/a",
  "blob:https://bloud.test:8443/1234",
  "data:text/plain,a",
])("%s is left alone", (asked) => {
  expect(rewritten(at(asked), at("/embed/notes/"))).toBeUndefined();
});

test.each([
  ["/embed/notes/a?b#c", false, "/a?b#c"],
  ["/embed/notes-two/a", false, undefined],
  ["/settings", false, undefined],
  ["/settings", true, "/settings"],
  ["/.bloud/open/notes", true, undefined],
  ["/oidc/authorize", true, undefined],
  ["/openid-cb?token=secret", true, undefined],
  ["about:blank", true, undefined],
])("a frame at %s, prefix hidden: %s, shows %s", (frame, hidesPrefix, shown) => {
  expect(shownPath("notes", at(frame), hidesPrefix)).toBe(shown);
});
