import { basename, dirname } from "node:path";

import type { FrameLocator } from "@playwright/test";

import { appFrame } from "./frames";
import { test as base } from "./test";

export { criticalErrors, expect } from "./test";

interface Fixtures {
  /** The name of the folder that the test is in. */
  appName: string;
  /** `/apps/NAME/`, the dashboard's page. */
  appPath: string;
  /** `/embed/NAME/`, which that page frames. */
  embedPath: string;
  /** Installs the app if need be, and opens it in the dashboard, at a path below the app's own. */
  openApp: (path?: string) => Promise<FrameLocator>;
}

/** Skips the tests around it, aloud, unless the machine pulls published images. */
export function needsPublishedImage(program: string) {
  const reason = `${program} has no stand-in image, and BLOUD_SANDBOX_IMAGES is not "real"`;
  test.skip(() => {
    const isSkipped = process.env.BLOUD_SANDBOX_IMAGES !== "real";
    if (isSkipped) process.stderr.write(`SKIPPED: ${reason}\n`);
    return isSkipped;
  }, reason);
}

/** The `test` of `apps/NAME/test.ts`. */
export const test = base.extend<Fixtures>({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from the pattern
  appName: ({}, use, { file }) => use(basename(dirname(file))),
  appPath: ({ appName }, use) => use(`/apps/${appName}/`),
  embedPath: ({ appName }, use) => use(`/embed/${appName}/`),
  openApp: ({ api, appName, appPath, page }, use) =>
    use(async (path = "") => {
      await api.ensureAppRunning(appName);
      await page.goto(appPath + path);
      return appFrame(page, appName);
    }),
});
