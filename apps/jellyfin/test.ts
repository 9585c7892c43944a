import { expect, needsPublishedImage, test } from "../../integration/lib/app-test";
import { OWNER } from "../../integration/lib/people";

test.describe("jellyfin", () => {
  needsPublishedImage("Jellyfin");

  test("opens at its sign-in form, and not at the wizard", async ({ openApp }) => {
    const frame = await openApp();
    await expect(frame.getByRole("button", { name: "Sign In" })).toBeVisible();
  });

  test("takes Bloud's password, and has its libraries", async ({ api, appName, embedPath, request }) => {
    await api.ensureAppRunning(appName);
    expect((await request.get(`${embedPath}Startup/User`)).status()).toBe(401);

    const caller = 'MediaBrowser Client="Test", Device="Test", DeviceId="test", Version="1"';
    const signIn = (Pw: string) =>
      request.post(`${embedPath}Users/AuthenticateByName`, {
        headers: { Authorization: caller },
        data: { Username: OWNER.username, Pw },
      });
    expect((await signIn("wrong")).status()).toBe(401);
    const { AccessToken } = (await (await signIn(OWNER.password)).json()) as { AccessToken: string };

    // Only an administrator gets this list.
    const headers = { Authorization: `${caller}, Token="${AccessToken}"` };
    const answer = await request.get(`${embedPath}Library/VirtualFolders`, { headers });
    const libraries = (await answer.json()) as { Name: string }[];
    expect(libraries.map(({ Name }) => Name).sort()).toEqual(["Movies", "Music", "Shows"]);
  });
});
