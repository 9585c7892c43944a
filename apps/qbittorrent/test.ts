import { criticalErrors, expect, test } from "../../integration/lib/app-test";
import { expectQbittorrent } from "../../integration/lib/apps";

test.describe("qbittorrent", () => {
  test("opens signed in, and takes a torrent", async ({ openApp, resourceErrors }) => {
    const frame = await openApp();
    await expectQbittorrent(frame);

    // Its dialogs are frames of their own.
    await frame.locator("#downloadButton").click();
    const dialog = frame.frameLocator("#downloadPage_iframe");
    await dialog.locator("#urls").fill(`magnet:?xt=urn:btih:${"b1".repeat(20)}&dn=Holiday`);
    await dialog.locator("#submitButton").click();
    await expect(frame.locator("#torrentsTableDiv")).toContainText("Holiday");
    expect(criticalErrors(resourceErrors)).toEqual([]);
  });

  test("answers its API", async ({ api, appName, embedPath, request }) => {
    await api.ensureAppRunning(appName);
    expect(await (await request.get(`${embedPath}api/v2/app/version`)).text()).toMatch(/^v5\./);
  });
});
