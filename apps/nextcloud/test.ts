import { expect, needsPublishedImage, test } from "../../integration/lib/app-test";

test.describe("nextcloud", () => {
  needsPublishedImage("Nextcloud");

  test("signs the owner in as an admin, and lets the dashboard frame it", async ({ api, appName, embedPath, openApp, page }) => {
    await api.ensureAppRunning(appName);
    await page.goto(embedPath);
    await page.waitForURL(/\/apps\/(dashboard|files)/);
    const settings = await page.request.get(`${new URL(page.url()).origin}/index.php/settings/admin`);
    expect(settings.status()).toBe(200);

    const frame = await openApp();
    await expect(frame.locator("head")).toHaveAttribute("data-user", /^[0-9a-f]{32}$/);
  });
});
