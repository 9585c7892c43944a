import { expect, needsPublishedImage, test } from "../../integration/lib/app-test";

test.describe("radarr", () => {
  needsPublishedImage("Radarr");

  test("opens with no login of its own", async ({ openApp }) => {
    const frame = await openApp();
    await expect(frame.getByRole("link", { name: "Settings" })).toBeVisible();
    await expect(frame.locator("input[type=password]")).toHaveCount(0);
  });

  test("shows its link to a client that has the key", async ({ api, embedPath, request }) => {
    for (const app of ["qbittorrent", "radarr"]) await api.ensureAppRunning(app);
    const page = await api.get<{ apiKey: string }>(`${embedPath}initialize.json`);
    const ask = (apiKey = "") =>
      request.get(`${embedPath}api/v3/downloadclient`, {
        headers: { "X-Api-Key": apiKey, Cookie: "" },
      });

    expect((await ask()).status()).toBe(401);
    expect(await (await ask(page.apiKey)).json()).toMatchObject([{ name: "qBittorrent (Bloud)" }]);
  });
});
