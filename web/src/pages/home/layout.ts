import type { Schema } from "../../api/types.ts";

type Layout = Schema<"Layout">;
type Placed = Pick<Schema<"AppStatus">, "name" | "displayName" | "hubCategory" | "hubOrder">;

/** The apps in the layout's order. Those that it does not name yet come last, as their authors ask. */
export function arranged<App extends Placed>(apps: App[], { order }: Layout): App[] {
  const rank = (app: App) => (order.includes(app.name) ? order.indexOf(app.name) : order.length);
  return apps.toSorted(
    (a, b) =>
      rank(a) - rank(b) ||
      (a.hubCategory ?? "").localeCompare(b.hubCategory ?? "") ||
      a.hubOrder - b.hubOrder ||
      a.displayName.localeCompare(b.displayName),
  );
}

/** `names` with one of them at `index`, or at the nearest end. */
export function moved(names: string[], name: string, index: number): string[] {
  return names.filter((other) => other !== name).toSpliced(Math.max(index, 0), 0, name);
}

export function toggled(names: string[], name: string): string[] {
  return names.includes(name) ? names.filter((other) => other !== name) : [...names, name];
}
