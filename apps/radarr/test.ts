import { needsPublishedImage, test } from "../../integration/lib/app-test";
import { expectServarr, expectServarrLink } from "../../integration/lib/apps";

test.describe("radarr", () => {
  needsPublishedImage("Radarr");

  test("opens with no login of its own", async ({ openApp }) => {
    await expectServarr(await openApp());
  });

  test("shows its link to a client that has the key", async ({ api, embedPath, request }) => {
    for (const app of ["qbittorrent", "radarr"]) await api.ensureAppRunning(app);
    const client = { api, embedPath, request };
    await expectServarrLink(client, "api/v3/downloadclient", "qBittorrent (Bloud)");
  });
});
