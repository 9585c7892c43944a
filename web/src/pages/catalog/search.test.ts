import { expect, test } from "vitest";
import { search } from "./search.ts";

const APPS = [
  {
    name: "reader",
    displayName: "Reader",
    description: "News from your café",
    category: "productivity",
    isSystem: false,
  },
  {
    name: "news",
    displayName: "Daily",
    description: "Podcasts",
    category: "media",
    isSystem: false,
  },
] as const;

test.each([
  ["", ["reader", "news"]],
  ["NEWS", ["news", "reader"]],
  [" cafe  read ", ["reader"]],
  ["media", ["news"]],
  [".*", []],
])("%j finds %j", (query, names) => {
  expect(search(APPS, query).map(({ name }) => name)).toEqual(names);
});
