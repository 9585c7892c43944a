// What shows that a bundled app is open in its frame, signed in, and working.
import { type APIRequestContext, type FrameLocator, type Page, expect } from "@playwright/test";

import type { Api } from "./api";
import { inFrame } from "./frames";
import { OWNER } from "./people";

/** An app's page, in a frame or in a tab of its own. */
type View = FrameLocator | Page;

export async function expectMiniflux(view: View, username = OWNER.username) {
  await view.locator("#header-menu").getByRole("link", { name: "Settings" }).click();
  await expect(view.locator("#form-username")).toHaveValue(username);
}

/** Makes a tag, which takes a POST past qBittorrent's CSRF check, and waits for it to be synced. */
export async function expectQbittorrent(frame: FrameLocator) {
  await expect(frame.locator("#desktopNavbar")).toBeVisible();
  const tag = await inFrame(frame, async () => {
    const tags = `tag${String(Date.now())}`;
    const body = new URLSearchParams({ tags });
    await fetch("api/v2/torrents/createTags", { method: "POST", body });
    return tags;
  });
  await expect(frame.locator("#tagFilterList")).toContainText(tag);

  // This dialog finds its values through `window.parent`.
  await frame.locator("#preferencesButton").click();
  await expect(frame.locator("#savepath_text")).toHaveValue("/data/downloads");
  await frame.locator("#preferencesPage_closeButton").click();
}

/** Actual shows the name once its server has accepted the session. */
export async function expectActual(view: View, username = OWNER.username) {
  await expect(view.getByText(`logged in as: ${username}`)).toBeVisible({ timeout: 60_000 });
}

/** Radarr, Sonarr or Prowlarr, with no login of its own. */
export async function expectServarr(frame: FrameLocator) {
  await expect(frame.getByRole("link", { name: "Settings" })).toBeVisible();
  await expect(frame.locator("input[type=password]")).toHaveCount(0);
}

/** The same apps list the link `name` at `path`, but only for a client that has their API key. */
export async function expectServarrLink(
  { api, embedPath, request }: { api: Api; embedPath: string; request: APIRequestContext },
  path: string,
  name: string,
) {
  const page = await api.get<{ apiKey: string }>(`${embedPath}initialize.json`);
  const ask = (apiKey = "") =>
    request.get(embedPath + path, { headers: { "X-Api-Key": apiKey, Cookie: "" } });

  expect((await ask()).status()).toBe(401);
  expect(await (await ask(page.apiKey)).json()).toMatchObject([{ name }]);
}
