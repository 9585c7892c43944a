import { defineConfig } from "@playwright/test";

import { CHROMIUM } from "./integration/lib/machine";

export default defineConfig({
  // The specs share one machine, and one worker takes the projects in this order. None is a
  // dependency of another, so a filter runs only what it names, and a failure skips nothing.
  workers: 1,
  projects: [
    { name: "first-run", testDir: "integration/first-run" },
    { name: "apps", testDir: "apps", testMatch: "*/test.ts" },
    { name: "browser", testDir: "integration/browser" },
    { name: "addresses", testDir: "integration/addresses" },
    // It needs no machine, and is a suite of its own.
    ...(process.env.BLOUD_INSTALLER ? [{ name: "installer", testDir: "integration/installer" }] : []),
  ],
  forbidOnly: Boolean(process.env.CI),
  reporter: "list",
  timeout: 120_000,
  expect: { timeout: 15_000 },
  use: {
    baseURL: "http://localhost:8080",
    launchOptions: { executablePath: CHROMIUM },
    trace: "retain-on-failure",
  },
});
