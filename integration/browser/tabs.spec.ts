import { expectMiniflux } from "../lib/apps";
import { appFrame } from "../lib/frames";
import { expectPresentable } from "../lib/looks";
import { bloud } from "../lib/machine";
import { ensureUser, signIn } from "../lib/people";
import { criticalErrors, expect, test } from "../lib/test";

test.beforeEach(async ({ api }) => {
  await api.ensureAppRunning("miniflux");
  await api.ensureAppRunning("qbittorrent");
});

test("open apps are tabs that keep their state", async ({ page, resourceErrors }) => {
  const tabs = page.getByRole("navigation", { name: "Open apps" });
  await page.goto("/apps/miniflux/");
  const miniflux = await appFrame(page, "miniflux");
  await expectMiniflux(miniflux);
  await miniflux.locator("#form-username").fill("unsaved");
  await expect(page).toHaveURL("/apps/miniflux/settings");

  const openFromHome = async (name: string) => {
    await page.getByRole("link", { name: "Home" }).first().click();
    await page.locator(`main a[href^="/apps/${name}"]`).click();
    return appFrame(page, name);
  };
  await expect((await openFromHome("qbittorrent")).locator("#desktopNavbar")).toBeVisible();
  await expect(page.locator("iframe[data-app=miniflux]")).toBeHidden();
  await openFromHome("miniflux");
  await expect(page).toHaveURL("/apps/miniflux/settings");
  await expect(miniflux.locator("#form-username")).toHaveValue("unsaved");

  await tabs.getByRole("link", { name: "qBittorrent" }).click();
  await page.reload();
  await expect(tabs.getByRole("listitem")).toHaveText(["Miniflux", "qBittorrent"]);
  await expect(page.locator("iframe")).toHaveCount(1);

  await tabs.getByRole("button", { name: "Close qBittorrent" }).click();
  await expect(miniflux.locator("#form-username")).toHaveValue("admin");
  await tabs.getByRole("button", { name: "Close Miniflux" }).click();
  await expect(page).toHaveURL("/");
  await expect(page.locator("iframe")).toHaveCount(0);
  expect(criticalErrors(resourceErrors)).toEqual([]);
});

test("a new tab has the app alone, at the same place", async ({ page, context }) => {
  await page.goto("/apps/miniflux/");
  await expectMiniflux(await appFrame(page, "miniflux"));
  await expect(page).toHaveURL("/apps/miniflux/settings");
  const opened = context.waitForEvent("page");
  await page.getByRole("link", { name: "Open in a new tab" }).click();
  await expect(await opened).toHaveURL("/embed/miniflux/settings");
});

test("a stopped app says so, and opens once it has started", async ({ page, resourceErrors }) => {
  bloud("stop", "qbittorrent");
  await page.goto("/apps/qbittorrent/");
  await expect(page.getByText("qBittorrent is stopped")).toBeVisible();
  await expect(page.getByRole("link", { name: "Open in a new tab" })).toBeVisible();
  await expectPresentable(page, "frame-stopped");
  await page.getByRole("button", { name: "Start" }).click();
  await expect((await appFrame(page, "qbittorrent")).locator("#desktopNavbar")).toBeVisible();
  expect(criticalErrors(resourceErrors)).toEqual([]);
});

test("an app that is unknown or forbidden gets no frame", async ({ page, api, resourceErrors }) => {
  ensureUser("guest");
  await api.send("PUT", "/api/access/qbittorrent", { groups: ["admins"] });
  try {
    await page.context().clearCookies();
    await page.goto("/apps/qbittorrent/");
    await signIn(page, "guest");
    for (const name of ["qbittorrent", "nothing"]) {
      await page.goto(`/apps/${name}/`);
      await expect(page.getByText("not one of yours")).toBeVisible();
      await expect(page.locator("iframe")).toHaveCount(0);
    }
    expect(criticalErrors(resourceErrors)).toEqual([]);
  } finally {
    await api.send("DELETE", "/api/access/qbittorrent");
    bloud("users", "remove", "--yes", "guest");
  }
});
