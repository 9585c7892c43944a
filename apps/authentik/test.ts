import { expect, needsPublishedImage, test } from "../../integration/lib/app-test";

test.describe("authentik", () => {
  needsPublishedImage("Authentik");

  test("is ready, and takes over the dashboard's sign-in", async ({ api, appName, embedPath, page, request }) => {
    await api.ensureAppRunning(appName);
    await expect(await request.get(`${embedPath}-/health/ready/`)).toBeOK();
    await page.context().clearCookies();
    await page.goto("/");
    await expect(page).toHaveURL(new RegExp(`${embedPath}if/flow/`));
  });
});
