import { criticalErrors, expect, test } from "../../integration/lib/app-test";
import { expectActual } from "../../integration/lib/apps";
import { appFrame, inFrame } from "../../integration/lib/frames";
import { bloud } from "../../integration/lib/machine";
import { ensureUser, signIn } from "../../integration/lib/people";

test.describe("actual-budget", () => {
  test("opens signed in, and keeps a budget", async ({
    openApp,
    page,
    appPath,
    resourceErrors,
  }) => {
    test.slow();
    const frame = await openApp();
    await expectActual(frame);
    expect(await inFrame(frame, () => crossOriginIsolated)).toBe(true);

    const uploaded = page.context().waitForEvent("response", {
      predicate: (response) => response.url().endsWith("/sync/upload-user-file") && response.ok(),
      timeout: 60_000,
    });
    await frame.getByRole("button", { name: /Start budgeting|Create new file/ }).click();
    await uploaded;
    await frame.getByRole("link", { name: "Schedules" }).click();
    await expect(page).toHaveURL(`${appPath}schedules`);

    // The dashboard has a `/settings` too.
    await openApp("settings");
    await expect(frame.getByText("Server version: v26.8.1")).toBeVisible({ timeout: 60_000 });

    const opened = page.context().waitForEvent("page");
    await page.getByRole("link", { name: "Open in a new tab" }).click();
    const alone = await appFrame(await opened, "actual-budget");
    await expect(alone.getByText("Server version: v26.8.1")).toBeVisible({ timeout: 60_000 });
    expect(criticalErrors(resourceErrors)).toEqual([]);
  });

  test("takes the next person at a browser for who they are", async ({
    openApp,
    page,
    appPath,
  }) => {
    await expectActual(await openApp());
    ensureUser("robin");
    try {
      await page.context().clearCookies();
      await page.goto(appPath);
      await signIn(page, "robin");
      await expectActual(await appFrame(page, "actual-budget"), "robin");
    } finally {
      bloud("users", "remove", "--yes", "robin");
    }
  });

  test("answers its health check", async ({ api, appName, embedPath, request }) => {
    await api.ensureAppRunning(appName);
    expect(await (await request.get(`${embedPath}health`)).json()).toEqual({ status: "UP" });
  });
});
