import { defineConfig } from "@playwright/test";

export default defineConfig({
  testDir: "browser",
  // The specs share one machine.
  workers: 1,
  forbidOnly: Boolean(process.env.CI),
  reporter: "list",
  timeout: 120_000,
  expect: { timeout: 15_000 },
  use: {
    baseURL: "http://localhost:8080",
    launchOptions: { executablePath: process.env.BLOUD_CHROMIUM ?? "/usr/bin/chromium" },
    trace: "retain-on-failure",
  },
});
