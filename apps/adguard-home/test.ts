import { expect, needsPublishedImage, test } from "../../integration/lib/app-test";

test.describe("adguard-home", () => {
  needsPublishedImage("AdGuard Home");

  test("opens with no wizard and no login, and serves DNS", async ({ embedPath, openApp, page }) => {
    const frame = await openApp();
    await expect(frame.getByRole("heading", { name: "Dashboard" })).toBeVisible();
    const status = await page.request.get(`${embedPath}control/status`);
    expect(await status.json()).toMatchObject({ running: true, dns_port: 53 });
  });
});
