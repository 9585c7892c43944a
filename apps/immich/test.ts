import { expect, needsPublishedImage, test } from "../../integration/lib/app-test";

test.describe("immich", () => {
  needsPublishedImage("Immich");

  test("signs the owner in as its admin, with no first-run page", async ({ api, appName, embedPath, page }) => {
    await api.ensureAppRunning(appName);
    await page.goto(embedPath);
    await page.waitForURL(/\/(auth\/onboarding|photos)/);

    const own = new URL(page.url()).origin;
    const me = await page.request.get(`${own}/api/users/me`);
    expect(await me.json()).toMatchObject({ isAdmin: true, email: expect.stringMatching(/@bloud\.invalid$/) });
    const features = await page.request.get(`${own}/api/server/features`);
    expect(await features.json()).toMatchObject({ oauth: true, configFile: false });
  });
});
