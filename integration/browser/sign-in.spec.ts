import { type Browser, type Page, expect, test } from "@playwright/test";

import { appFrame } from "../lib/frames";
import { bloud, run } from "../lib/machine";
import { PASSWORD, ensureOwner } from "../lib/people";

const APPS = ["miniflux", "qbittorrent"] as const;
const TITLES = { miniflux: "Miniflux", qbittorrent: "qBittorrent" };

type App = (typeof APPS)[number];

// Each test goes on from where the one before left the machine.
test.describe.configure({ mode: "serial" });

const press = (page: Page, name: string) => page.getByRole("button", { name, exact: true }).click();

async function submit(page: Page, username: string, button: string) {
  await page.locator("[name=username]").fill(username);
  await page.locator("[name=password]").fill(PASSWORD);
  await press(page, button);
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

async function setGroups(app: App, ...groups: string[]) {
  await admin.goto("/people?tab=access");
  await press(admin, `Change who may use ${TITLES[app]}`);
  await admin.getByRole("radio", { name: "Certain groups" }).check();
  for (const box of await admin.getByRole("checkbox").all()) await box.uncheck();
  await admin.getByLabel("New group").fill(groups.join(", "));
  await press(admin, "Save");
  await expect(admin.getByRole("dialog")).toHaveCount(0);
  await expect(admin.getByRole("main").getByRole("listitem").filter({ hasText: TITLES[app] })).toContainText(groups.join(""));
}

let admin: Page;
let member: Page;

// Over the agent's socket, as the owner has signed out by then.
test.afterAll(() => {
  const socket = "$HOME/.local/share/bloud/_agent/agent.sock";
  for (const app of APPS) run("sh", "-c", `curl -sS -X DELETE --unix-socket "${socket}" http://bloud/api/access/${app}`);
});

test("the owner signs in once, and is in both apps", async ({ browser }) => {
  bloud("install", "--yes", ...APPS);
  ensureOwner();
  admin = await arrive(browser, "admin", "/");

  const tile = (name: string) => admin.getByRole("main").getByRole("link", { name, exact: true });
  await tile("Miniflux").click();
  await expect((await appFrame(admin, "miniflux")).getByRole("heading", { name: /Unread/ })).toBeVisible();
  await admin.goto("/");
  await tile("qBittorrent").click();
  await expect((await appFrame(admin, "qbittorrent")).locator("#desktopNavbar")).toBeVisible();

  await admin.goto("/embed/miniflux/");
  await expectMinifluxAs(admin, "admin");
  await admin.goto("/embed/qbittorrent/");
  await expectQbittorrent(admin);
});

test("a member who opens an app first is brought back to it", async ({ browser }) => {
  await admin.goto("/people");
  await press(admin, "Add a person");
  await admin.getByLabel("New group").fill("kids");
  await submit(admin, "kim", "Add person");
  await expect(admin.getByRole("button", { name: "Edit kim" })).toBeVisible();

  await expectMinifluxAs(await arrive(browser, "kim", "/embed/miniflux/"), "kim");
  member = await arrive(browser, "kim", "/embed/qbittorrent/");
  await expectQbittorrent(member);
});

test("a member without access gets 403 from both", async () => {
  for (const app of APPS) {
    await setGroups(app, "adults");
    expect((await member.goto(`/embed/${app}/`))?.status(), app).toBe(403);
    await setGroups(app, "adults", "kids");
  }
  await member.goto("/embed/qbittorrent/");
  await expectQbittorrent(member);
});

test("a deleted user is out at once, and cannot sign in again", async () => {
  await admin.goto("/people");
  for (const button of ["Edit kim", "Delete account", "Delete kim"]) await press(admin, button);
  await expect(admin.getByText("The account is deleted.")).toBeVisible();
  await expect(admin.getByRole("button", { name: "Edit kim" })).toHaveCount(0);

  for (const path of ["/", "/embed/qbittorrent/", "/embed/miniflux/"]) {
    await member.goto(path);
    await expect(member, path).toHaveURL(/\/auth\/login/);
  }
  await submit(member, "kim", "Sign in");
  await expect(member.getByRole("alert")).toBeVisible();
  expect((await member.request.get("/api/auth/me")).status()).toBe(401);
});

test("after signing out, the back button restores nothing", async () => {
  await admin.goto("/account");
  await admin.getByRole("button", { name: "Sign out" }).click();
  await expect(admin).toHaveURL(/\/auth\/login/);
  await admin.goBack();
  await expect(admin.getByRole("button", { name: "Sign in" })).toBeVisible();
  expect((await admin.request.get("/embed/qbittorrent/api/v2/app/version")).status()).toBe(401);
});
