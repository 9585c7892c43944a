import { expect, test } from "vitest";
import { match } from "./routes.ts";

test.each([
  ["/", "Home", ""],
  ["/catalog", "Catalog", ""],
  ["/catalog/miniflux", "Install", "miniflux"],
  ["/apps/miniflux", "App", "miniflux"],
  ["/apps/miniflux/feeds/1", "App", "miniflux"],
])("%s is the page %s", (path, title, name) => {
  expect(match(path)).toMatchObject({ route: { title }, name });
});

test.each(["/apps/", "/catalog/a/b", "/embed/miniflux/", "/auth/login", "/trust"])(
  "%s is left to the server",
  (path) => {
    expect(match(path)).toBeUndefined();
  },
);
