/** Finding apps in the catalog. */

import type { Schema } from "../../api/types.ts";

type App = Pick<
  Schema<"CatalogApp">,
  "name" | "displayName" | "description" | "category" | "isSystem"
>;

/** Where an app is listed. What only serves other apps is kept apart. */
export type Section = Schema<"Category"> | "services";

export const SECTIONS: Record<Section, string> = {
  productivity: "Productivity",
  media: "Media",
  security: "Security",
  infrastructure: "Infrastructure",
  services: "Services",
};

export function sectionOf(app: App): Section {
  return app.isSystem ? "services" : app.category;
}

function fold(text: string): string {
  return text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
}

/** The apps that have every word of the query, and first those that have them in their name. */
export function search<T extends App>(apps: readonly T[], query: string): T[] {
  const words = fold(query).split(/\s+/);
  const has = (text: string) => words.every((word) => fold(text).includes(word));
  const isNamed = (app: App) => has(`${app.name} ${app.displayName}`);
  return apps
    .filter((app) =>
      has(`${app.name} ${app.displayName} ${app.description} ${SECTIONS[sectionOf(app)]}`),
    )
    .sort((one, other) => Number(isNamed(other)) - Number(isNamed(one)));
}
