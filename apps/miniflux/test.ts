import { criticalErrors, expect, test } from "../../integration/lib/app-test";
import { expectMiniflux } from "../../integration/lib/apps";

test.describe("miniflux", () => {
  test("opens signed in, and takes a form", async ({ openApp, page, appPath, resourceErrors }) => {
    const frame = await openApp();
    await expectMiniflux(frame);
    await expect(page).toHaveURL(`${appPath}settings`);

    const title = `News ${String(Date.now())}`;
    await openApp("category/create");
    await frame.locator("#form-title").fill(title);
    await frame.getByRole("button", { name: "Save" }).click();
    await expect(frame.getByRole("link", { name: title }).first()).toBeVisible();
    await expect(page).toHaveURL(`${appPath}categories`);
    expect(criticalErrors(resourceErrors)).toEqual([]);
  });

  test("answers its health check", async ({ api, appName, embedPath, request }) => {
    await api.ensureAppRunning(appName);
    expect(await (await request.get(`${embedPath}healthcheck`)).text()).toBe("OK");
  });
});
