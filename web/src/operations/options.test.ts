import { expect, test } from "vitest";
import type { Schema } from "../api/types.ts";
import { changedOptions, valueOf } from "./options.ts";

function option(name: string, value?: string): Schema<"DeclaredOption"> {
  return { name, value, default: "usual", type: "string", choices: [], description: "" };
}

test("only what differs is sent, and the default as null", () => {
  const options = [
    option("same", "set"),
    option("back", "set"),
    option("emptied"),
    option("alone"),
  ];
  const edits = { same: "set", back: "usual", emptied: "" };
  expect(changedOptions(options, edits)).toEqual({ back: null, emptied: "" });
});

test("an option may have the name of something that every object has", () => {
  expect(valueOf(option("constructor"), {})).toBe("usual");
});
