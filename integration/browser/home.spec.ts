import type { Locator, Page } from "@playwright/test";

import { expectPresentable } from "../lib/looks";
import { bloud, run } from "../lib/machine";
import { PASSWORD, ensureUser, signIn } from "../lib/people";
import { criticalErrors, expect, test } from "../lib/test";

const JAVASCRIPT_BUDGET = 120 * 1024;

const names = (page: Page) => page.locator(".tile-name", { hasText: /Miniflux|qBittorrent/ });
const tile = (page: Page, name: string) => page.getByRole("link", { name, exact: true });

async function centre(locator: Locator) {
  const box = await locator.boundingBox();
  if (!box) throw new Error("it is not shown");
  return { x: box.x + box.width / 2, y: box.y + box.height / 2 };
}

test.beforeEach(async ({ api }) => {
  await api.ensureAppRunning("miniflux");
  await api.ensureAppRunning("qbittorrent");
  await api.send("PUT", "/api/user/layout", { order: ["miniflux", "qbittorrent"], hidden: [] });
});

test("home is light to load, and follows an app's health", async ({ page, resourceErrors }) => {
  const scripts: string[] = [];
  page.on("request", (request) => {
    if (request.resourceType() === "script") scripts.push(request.url());
  });
  await page.goto("/");
  await expect(page.getByRole("meter", { name: "Memory" })).toBeVisible();
  let total = 0;
  for (const url of [...scripts]) {
    // All that a browser accepts over plain HTTP, and the larger of the two codings.
    const reply = await page.request.get(url, { headers: { "accept-encoding": "gzip" } });
    total += Number(reply.headers()["content-length"]);
  }
  console.log(`home's JavaScript: ${(total / 1024).toFixed(1)} KiB with gzip`);
  expect(total).toBeGreaterThan(0);
  expect(total).toBeLessThan(JAVASCRIPT_BUDGET);
  await expectPresentable(page, "home");

  bloud("stop", "qbittorrent");
  await expect(tile(page, "qBittorrent")).toHaveAccessibleDescription("Stopped");
  bloud("start", "qbittorrent");
  await expect(tile(page, "qBittorrent")).toHaveAccessibleDescription("Running");
  expect(criticalErrors(resourceErrors)).toEqual([]);
});

test("apps are arranged by mouse, finger and keyboard, and stay so", async ({ page, api, resourceErrors }) => {
  await page.goto("/");
  await page.getByRole("button", { name: "Arrange" }).click();
  const miniflux = page.getByRole("button", { name: "Move Miniflux" });
  const qbittorrent = page.getByRole("button", { name: "Move qBittorrent" });
  const [first, second] = [await centre(miniflux), await centre(qbittorrent)];

  await miniflux.dragTo(qbittorrent);
  await expect(names(page)).toHaveText(["qBittorrent", "Miniflux"]);
  await expect.poll(() => centre(miniflux)).toEqual(second);

  const browser = await page.context().newCDPSession(page);
  await browser.send("Input.dispatchTouchEvent", { type: "touchStart", touchPoints: [second] });
  await browser.send("Input.dispatchTouchEvent", { type: "touchMove", touchPoints: [first] });
  await browser.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
  await expect(names(page)).toHaveText(["Miniflux", "qBittorrent"]);

  await miniflux.press("ArrowRight");
  await expect(names(page)).toHaveText(["qBittorrent", "Miniflux"]);
  await expect(miniflux).toBeFocused();

  await page.getByRole("button", { name: "Hide Miniflux" }).click();
  await expectPresentable(page, "home-arranging");
  await expect.poll(() => api.get("/api/user/layout")).toMatchObject({ hidden: ["miniflux"] });
  await page.reload();
  await expect(names(page)).toHaveText(["qBittorrent"]);
  await page.getByRole("button", { name: "Arrange" }).click();
  await page.getByRole("button", { name: "Show Miniflux" }).click();
  await page.getByRole("button", { name: "Done" }).click();
  await expect(names(page)).toHaveText(["qBittorrent", "Miniflux"]);
  expect(criticalErrors(resourceErrors)).toEqual([]);
});

test("a member sees only their apps, and no admin's page", async ({ page, api, resourceErrors }) => {
  ensureUser("noor");
  await api.send("POST", "/auth/confirm", { password: PASSWORD });
  await api.send("PUT", "/api/access/qbittorrent", { groups: ["admins"] });
  try {
    await page.context().clearCookies();
    await page.goto("/");
    await expectPresentable(page, "sign-in");
    await signIn(page, "noor");
    await expect(names(page)).toHaveText(["Miniflux"]);
    await expect(page.getByRole("meter")).toHaveCount(0);
    await expectPresentable(page, "home-member");
    await page.goto("/people");
    await expect(page.getByText("This page is for admins")).toBeVisible();
    expect(criticalErrors(resourceErrors)).toEqual([]);
    await page.goto("/embed/qbittorrent/");
    await expectPresentable(page, "no-access");
  } finally {
    await api.send("DELETE", "/api/access/qbittorrent");
  }
});

test("a page says that the agent is down, and recovers by itself", async ({ page }) => {
  await page.goto("/people");
  await expect(page.getByRole("button", { name: "Edit admin" })).toBeVisible();
  run("systemctl", "--user", "stop", "bloud");
  try {
    await expect(page.getByText("Trying again")).toBeVisible();
    await page.getByRole("link", { name: "Activity" }).click();
    await expect(page.getByText("This will load by itself")).toBeVisible();
    await expectPresentable(page, "unreachable");
    await page.getByRole("link", { name: "Account of" }).click();
    await expect(page.getByText("This will load by itself")).toBeVisible();
  } finally {
    run("systemctl", "--user", "start", "bloud");
  }
  await expect(page.getByRole("button", { name: "New token" })).toBeVisible({ timeout: 30_000 });
  await expect(page.getByText("not answering")).toHaveCount(0);
});

test("the keyboard skips to the content, and a new page gets the focus", async ({ page }) => {
  await page.goto("/");
  await expect(tile(page, "Miniflux")).toBeVisible();
  await page.keyboard.press("Tab");
  await expect(page.getByRole("link", { name: "Skip to content" })).toBeFocused();
  await page.keyboard.press("Enter");
  await expect(page.getByRole("main")).toBeFocused();
  await page.getByRole("link", { name: "Settings" }).press("Enter");
  await expect(page).toHaveTitle("Settings · Bloud");
  await expect(page.getByRole("main")).toBeFocused();
});
