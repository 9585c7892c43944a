import { expect, test } from "vitest";
import { openingPath, readFragment } from "./opening.ts";
import { addressAt } from "./sign-in.ts";

test("a path comes through the fragment as it was", () => {
  const { hash } = new URL(openingPath("notes", "/a?b=c&d#e", "7"), "http://localhost");
  expect(readFragment(hash)).toEqual({ path: "/a?b=c&d#e", person: "7" });
});

test.each([
  ["", "/"],
  ["#path=https://example.org/", "/"],
  ["#path=@example.org", "/"],
  ["#path=/../../api/users", "/api/users"],
])("the fragment %j stays in the app, at %s", (hash, path) => {
  expect(readFragment(hash).path).toBe(path);
});

test("only a web address is followed from an app's answer", () => {
  expect(addressAt({ data: { url: "https://a.test/b" } }, "data.url")).toBe("https://a.test/b");
  for (const answer of [null, {}, { data: "x" }, { data: { url: "javascript:alert(1)" } }]) {
    expect(() => addressAt(answer, "data.url")).toThrow("data.url");
  }
});
