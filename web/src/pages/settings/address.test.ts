import { expect, test } from "vitest";
import { addressOf, draftOf, parseVariables, trustUrl } from "./address.ts";

test("an untouched form asks for the address that it came from", () => {
  const credentials = { id: 7, variables: ["TOKEN"] };
  const dns = { provider: "rfc2136", credentials, resolvers: ["192.0.2.1:53", "192.0.2.2:53"] };
  const https = {
    mode: "acme",
    email: "a@example.org",
    directory: "https://ca.example.org/",
    dns,
  } as const;
  const draft = draftOf({ name: "home.example.org", https, subdomains: true });
  expect(addressOf(draft, credentials)).toEqual({ name: "home.example.org", https });
});

test("a choice that the form no longer shows is not sent", () => {
  const draft = draftOf({ name: "bloud.local", https: { mode: "local" }, subdomains: false });
  const address = addressOf({ ...draft, origins: "subdomains", email: "a@example.org" }, undefined);
  expect(address).toEqual({ name: "bloud.local", https: { mode: "local" } });
});

test("credentials keep an = in a value, and a bad line is named but not repeated", () => {
  expect(parseVariables("# mine\n\nKEY = abc==\r\n")).toEqual({ KEY: "abc==" });
  expect(() => parseVariables("A=1\nsecret")).toThrow(
    /^line 2 of the credentials is not NAME=value$/,
  );
});

test.each([
  ["https://bloud.local:8443", "http://localhost:9000", "http://bloud.local:9000/trust"],
  ["https://bloud.local:8443", "https://old.local:8443", "http://bloud.local:8080/trust"],
  ["https://bloud.local", "https://old.local", "http://bloud.local/trust"],
])("%s is trusted, coming from %s, at %s", (url, here, page) => {
  expect(trustUrl(url, new URL(here))).toBe(page);
});
