import { type Browser, type Page, expect, test } from "@playwright/test";

import { bloud, run } from "../lib/machine";
import { PASSWORD, ensureOwner } from "../lib/people";

const APPS = ["miniflux", "qbittorrent"];

// Each test goes on from where the one before left the machine.
test.describe.configure({ mode: "serial" });

async function submit(page: Page, username: string, button: string, form = "form") {
  await page.locator(`${form} [name=username]`).fill(username);
  await page.locator(`${form} [name=password]`).fill(PASSWORD);
  await page.getByRole("button", { name: button }).click();
}

/** A browser of someone's own, which opens `path` and signs in where it is asked to. */
async function arrive(browser: Browser, username: string, path: string): Promise<Page> {
  const page = await browser.newPage();
  await page.goto(path);
  await expect(page).toHaveURL(/\/auth\/login/);
  await submit(page, username, "Sign in");
  return page;
}

async function expectMinifluxAs(page: Page, username: string) {
  await expect(page).toHaveURL(/\/embed\/miniflux\/unread/);
  await page.goto("/embed/miniflux/settings");
  await expect(page.locator("#form-username")).toHaveValue(username);
}

async function expectQbittorrent(page: Page) {
  await expect(page.locator("#desktopNavbar")).toBeVisible();
  // A POST, because that is what its CSRF check looks at.
  const status = await page.evaluate(async () => {
    const body = new URLSearchParams({ tags: "family" });
    return (await fetch("api/v2/torrents/createTags", { method: "POST", body })).ok;
  });
  expect(status).toBe(true);
}

async function setGroups(app: string, groups: string) {
  await admin.goto("/auth/users");
  const form = admin.locator(`form:has([name=app][value=${app}])`);
  await form.locator("[name=groups]").fill(groups);
  await form.getByRole("button", { name: "Save" }).click();
  await expect(form.getByRole("button", { name: "Use the app's default" })).toBeVisible();
}

let admin: Page;
let member: Page;

test("the owner signs in once, and is in both apps", async ({ browser }) => {
  bloud("install", "--yes", ...APPS);
  ensureOwner();
  admin = await arrive(browser, "admin", "/");

  await admin.getByRole("link", { name: "Miniflux" }).click();
  await expectMinifluxAs(admin, "admin");
  await admin.goto("/");
  await admin.getByRole("link", { name: "qBittorrent" }).click();
  await expectQbittorrent(admin);
});

test("a member who opens an app first is brought back to it", async ({ browser }) => {
  await admin.goto("/auth/users");
  await admin.locator("#add-user [name=groups]").fill("kids");
  await submit(admin, "kim", "Add user", "#add-user");
  await expect(admin.locator("summary", { hasText: "kim" })).toBeVisible();

  await expectMinifluxAs(await arrive(browser, "kim", "/embed/miniflux/"), "kim");
  member = await arrive(browser, "kim", "/embed/qbittorrent/");
  await expectQbittorrent(member);
});

test("a member without access gets 403 from both", async () => {
  for (const app of APPS) {
    await setGroups(app, "adults");
    expect((await member.goto(`/embed/${app}/`))?.status(), app).toBe(403);
    await setGroups(app, "adults, kids");
  }
  await member.goto("/embed/qbittorrent/");
  await expectQbittorrent(member);
});

test("a deleted user is out at once, and cannot sign in again", async () => {
  await admin.goto("/auth/users");
  await admin.locator("summary", { hasText: "kim" }).click();
  await admin.getByRole("button", { name: "Delete kim" }).click();
  await expect(admin.locator("summary", { hasText: "kim" })).toHaveCount(0);

  for (const path of ["/", "/embed/qbittorrent/", "/embed/miniflux/"]) {
    await member.goto(path);
    await expect(member, path).toHaveURL(/\/auth\/login/);
  }
  await submit(member, "kim", "Sign in");
  await expect(member.getByRole("alert")).toBeVisible();
  expect((await member.request.get("/api/auth/me")).status()).toBe(401);
});

test("after signing out, the back button restores nothing", async () => {
  await admin.goto("/");
  await admin.getByRole("button", { name: "Sign out" }).click();
  await expect(admin).toHaveURL(/\/auth\/login/);
  await admin.goBack();
  await expect(admin.getByRole("button", { name: "Sign in" })).toBeVisible();
  expect((await admin.request.get("/embed/qbittorrent/api/v2/app/version")).status()).toBe(401);
});

test("after all that, the idle agent is under 30 MiB", () => {
  test.skip(process.env.BLOUD_TEST_MEMORY !== "1", "needs a release build: BLOUD_TEST_MEMORY=1");
  const pid = run("systemctl", "--user", "show", "--value", "-p", "MainPID", "bloud").trim();
  const mebibytes = Number(run("ps", "-o", "rss=", "-p", pid)) / 1024;
  console.log(`resident: ${mebibytes.toFixed(1)} MiB`);
  expect(mebibytes).toBeGreaterThan(0);
  expect(mebibytes).toBeLessThan(30);
});
