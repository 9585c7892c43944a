import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

import { type Page, chromium } from "@playwright/test";

import { CHROMIUM } from "./machine";
import { signIn } from "./people";
import { type ResourceError, watch } from "./watch";

/** The machine's address on its network. */
export const LAN_ADDRESS = "192.0.2.2";
/** A device finds this name, and those below it, at that address. */
export const NAME = "bloud.test";

export interface Device {
  page: Page;
  errors: ResourceError[];
}

/**
 * Runs `use` with a browser as another device would have, in which the owner has signed in at `url`.
 * It trusts `authority`, a certificate in PEM, as it would had someone installed that.
 */
export async function withDevice(
  { url, authority }: { url: string; authority?: string },
  use: (device: Device) => Promise<void>,
) {
  const home = mkdtempSync(join(tmpdir(), "bloud-device-"));
  if (authority !== undefined) {
    const store = join(home, ".pki/nssdb");
    mkdirSync(store, { recursive: true });
    execFileSync("certutil", ["-d", `sql:${store}`, "-N", "--empty-password"]);
    const add = ["-d", `sql:${store}`, "-A", "-a", "-n", "Bloud", "-t", "C,,"];
    execFileSync("certutil", add, { input: authority });
  }
  const browser = await chromium.launch({
    executablePath: CHROMIUM,
    args: [`--host-resolver-rules=MAP ${NAME} ${LAN_ADDRESS}, MAP *.${NAME} ${LAN_ADDRESS}`],
    env: { ...process.env, HOME: home },
  });
  try {
    const context = await browser.newContext({ baseURL: url, storageState: undefined });
    const errors = watch(context, new URL(url).hostname);
    const page = await context.newPage();
    await page.goto("/auth/login");
    await signIn(page);
    await use({ page, errors });
  } finally {
    await browser.close();
    rmSync(home, { recursive: true });
  }
}
