// api-types.ts [--check] <OPENAPI: writes src/api/schema.ts, or fails if that would change it.

import { readFile, writeFile } from "node:fs/promises";
import { json } from "node:stream/consumers";
import openapiTS, { astToString, type OpenAPI3 } from "openapi-typescript";

interface Operation {
  security?: { session?: string[] }[];
}

const TARGET = new URL("../src/api/schema.ts", import.meta.url);
const CALLED = /^\/api\/|^\/auth\/(confirm|login)$/;

const document = (await json(process.stdin)) as OpenAPI3;
const paths = Object.entries(document.paths ?? {}).filter(([path]) => CALLED.test(path));

const confirmed = paths.flatMap(([path, item]) =>
  Object.entries(item as Record<string, Operation>)
    .filter(([, operation]) => operation.security?.some((by) => by.session?.includes("confirmed")))
    .map(([method]) => `${method.toUpperCase()} ${path}`),
);

const types = await openapiTS(
  { ...document, paths: Object.fromEntries(paths) },
  { defaultNonNullable: false, silent: true },
);
const text = `// Generated from the OpenAPI document by \`./bloud web types\`. Do not edit.

${astToString(types)}
/** The routes that answer only a session whose password was typed in the last minutes. */
export const confirmedRoutes: readonly string[] = ${JSON.stringify(confirmed, null, 4)};
`;

if (!process.argv.includes("--check")) {
  await writeFile(TARGET, text);
} else if (text !== (await readFile(TARGET, "utf8"))) {
  console.error("error: web/src/api/schema.ts is stale; run ./bloud web types");
  process.exitCode = 1;
}
