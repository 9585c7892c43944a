/** The values in a form of options. */

import type { Schema } from "../api/types.ts";

type Option = Schema<"DeclaredOption">;

/** What has been typed, by option. An option that was left alone has no entry. */
export type Edits = Partial<Record<string, string>>;

export function valueOf(option: Option, edits: Edits): string {
  // An option may be called `constructor`.
  const edited = Object.hasOwn(edits, option.name) ? edits[option.name] : undefined;
  return edited ?? option.value ?? option.default;
}

/** What to send: only the options that differ, and null for one that is back at its default. */
export function changedOptions(
  options: readonly Option[],
  edits: Edits,
): Record<string, string | null> {
  const changed = options.filter((option) => valueOf(option, edits) !== valueOf(option, {}));
  return Object.fromEntries(
    changed.map((option) => {
      const value = valueOf(option, edits);
      return [option.name, value === option.default ? null : value];
    }),
  );
}
