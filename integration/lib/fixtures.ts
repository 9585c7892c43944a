import { readFileSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";

import { expect } from "@playwright/test";

import { bloud, run, runWithInput } from "./machine";

const CATALOG = "/var/tmp/bloud-fixtures";
const DROP_IN = "$HOME/.config/systemd/user/bloud.service.d/browser-fixtures.conf";

function write(path: string, content: string) {
  runWithInput(content, "sh", "-c", `mkdir -p "${dirname(path)}" && cat >"${path}"`);
}

async function restartAgent() {
  run("sh", "-c", "systemctl --user daemon-reload && systemctl --user restart bloud");
  await expect(() => bloud("status")).toPass({ intervals: [100], timeout: 30_000 });
}

/** Puts apps of `integration/fixtures/` in the catalog, trusted as the bundled ones are. */
export async function offerFixtures(...names: string[]) {
  for (const name of names) {
    const folder = join(import.meta.dirname, "../fixtures", name);
    for (const file of readdirSync(folder)) {
      write(`${CATALOG}/${name}/${file}`, readFileSync(join(folder, file), "utf8"));
    }
  }
  write(DROP_IN, `[Service]\nEnvironment=BLOUD_TRUSTED_CATALOG=${CATALOG}\n`);
  await restartAgent();
}

/** Changes the metadata that is on offer by a script of sed's, as a new release would. */
export function editFixture(name: string, script: string) {
  run("sed", "-i", script, `${CATALOG}/${name}/metadata.yaml`);
}

/** Takes them out again, with whatever a spec left of them. Consumers are named first. */
export function withdrawFixtures(...names: string[]) {
  const { apps } = JSON.parse(bloud("apps", "--all", "--json")) as {
    apps: { name: string; installed: boolean; dataKept: boolean }[];
  };
  for (const name of names) {
    const app = apps.find((entry) => entry.name === name);
    if (app?.installed) bloud("uninstall", "--yes", name);
    if (app?.installed || app?.dataKept) bloud("clear-data", "--yes", name);
    run("rm", "-r", `${CATALOG}/${name}`);
  }
}

export async function installFixture(name: string) {
  await offerFixtures(name);
  bloud("install", "--yes", name);
}

/** The agent reads the folder at each request, so the app leaves the catalog too. */
export function removeFixture(name: string) {
  bloud("uninstall", "--yes", "--clear-data", name);
  run("rm", "-r", `${CATALOG}/${name}`);
}
