// What the admin's pages show while their data is slow, refused or out of reach.
import type { Route } from "@playwright/test";

import { expect, test } from "../lib/test";

// Requests that a service worker makes cannot be intercepted.
test.use({ serviceWorkers: "block" });

const PAGES = [
  { path: "/catalog", source: /\/api\/apps\?/, loaded: "qBittorrent" },
  { path: "/catalog/authentik", source: /\/api\/previews/, loaded: "Install Authentik" },
  { path: "/manage/traefik", source: /\/api\/apps\/installed/, loaded: "is reached through" },
  { path: "/wiring", source: /\/api\/system\/graph/, loaded: /is reached through|Nothing is wired/ },
  { path: "/history", source: /\/api\/system\/history/, loaded: "Current" },
  { path: "/backups?tab=restore", source: /\/api\/backups$/, loaded: /No backups yet|newest/ },
  { path: "/updates", source: /\/api\/updates/, loaded: "Automatic updates" },
];

for (const { path, source, loaded } of PAGES) {
  test(`${path} loads, fails, loses the agent and recovers`, async ({ page }) => {
    const main = page.getByRole("main");
    await page.route(source, () => undefined);
    await page.goto(path);
    await expect(main.getByRole("status").filter({ hasText: "Loading" })).toBeVisible();

    const json = { error: { code: "internal-server-error", message: "the disk is full" } };
    await page.route(source, (route) => route.fulfill({ status: 500, json }));
    await page.reload();
    await expect(main.getByRole("alert")).toContainText("The disk is full.");

    const cut = (route: Route) => route.abort();
    await page.route(/\/api\/health/, cut);
    await main.getByRole("button", { name: "Try again" }).focus();
    await page.route(source, cut);
    await page.keyboard.press("Enter");
    await expect(main).toContainText("Bloud is not answering");

    await page.unrouteAll();
    await expect(main).toContainText(loaded);
  });
}
