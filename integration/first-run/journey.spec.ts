// A household's first evening, on a machine where nothing has happened yet. Each test goes on from the
// one before, in the same browser.
import { type Page, expect, test } from "@playwright/test";

import { Api } from "../lib/api";
import { expectActual, expectMiniflux, expectQbittorrent } from "../lib/apps";
import { appFrame } from "../lib/frames";
import { expectPresentable } from "../lib/looks";
import { bloud } from "../lib/machine";
import { OWNER, PASSWORD, signIn } from "../lib/people";
import { type ResourceError, criticalErrors, watch } from "../lib/watch";

const SLOWLY = { timeout: 90_000 };
const FOR_ADULTS = { qbittorrent: "qBittorrent", "actual-budget": "Actual Budget" };

let page: Page;
let errors: ResourceError[];

const press = (name: string) => page.getByRole("button", { name, exact: true }).last().click();
const tile = (view: Page, name: string) => view.getByRole("main").getByRole("link", { name, exact: true });
const visit = (name: string) => page.getByRole("navigation", { name: "Main" }).getByRole("link", { name }).click();

/** On a slow machine, the five minutes since the sign-in may be over. */
const confirm = () => new Api(page.request).send("POST", "/auth/confirm", { password: PASSWORD });

test.describe.configure({ mode: "serial", timeout: 240_000 });
test.beforeAll(async ({ browser }) => {
  const context = await browser.newContext();
  errors = watch(context);
  page = await context.newPage();
});
test.afterAll(() => page.context().close());
test.afterEach(() => {
  expect(criticalErrors(errors)).toEqual([]);
});

test("the wizard makes the owner's account and installs a first app", async () => {
  await page.goto("/");
  await expect(page).toHaveURL("/setup");
  await page.goto(/http\S+/.exec(bloud("setup-link"))?.[0] ?? "no link was printed");
  await page.getByLabel("Username").fill(OWNER.username);
  await page.getByLabel("Password").fill(OWNER.password);
  await expectPresentable(page, "setup-account");
  await page.getByRole("button", { name: "Create account" }).click();

  await expect(page.getByRole("heading", { name: "Pick your first apps" })).toBeFocused();
  await page.goto("/");
  await expect(page.getByText("No apps yet")).toBeVisible();
  await expectPresentable(page, "home-empty");
  await page.goBack();
  await page.getByRole("link", { name: "Restore from a backup" }).click();
  await expect(page.getByRole("button", { name: "Restore everything" })).toBeDisabled();
  await expectPresentable(page, "restore-server");
  await page.goBack();
  await page.getByRole("checkbox", { name: /^qBittorrent/ }).check();
  await expectPresentable(page, "setup-apps");
  await page.getByRole("button", { name: "Add 1 app" }).click();
  await page.getByRole("dialog").getByRole("button", { name: "Install" }).click();
  await page.getByRole("button", { name: "Continue" }).click({ timeout: 90_000 });

  await expect(page.getByLabel("Name", { exact: true })).toHaveValue("bloud.local");
  await expectPresentable(page, "setup-address");
  await page.getByRole("button", { name: "Not now" }).click();
  await expect(page.getByRole("link", { name: "qBittorrent", exact: true })).toBeVisible();
  expect(await (await page.request.get("/api/auth/me")).json()).toMatchObject({ username: "admin" });
});

test("two more apps are installed from the catalog", async () => {
  for (const title of ["Miniflux", "Actual Budget"]) {
    await visit("Catalog");
    await page.getByRole("heading", { name: title, exact: true }).click();
    await press("Install");
    await expect(page.getByText(`${title} is installed`)).toBeVisible(SLOWLY);
  }
  await visit("Wiring");
  const wire = page.getByRole("listitem").filter({ hasText: /Miniflux.*PostgreSQL/ });
  await expect(wire).toContainText("Working");
  await expectPresentable(page, "journey-wiring");
});

test("all three are used in their frames, with no second sign-in", async () => {
  const open = async (name: string, title: string) => {
    await visit("Home");
    await tile(page, title).click();
    return appFrame(page, name);
  };
  await expectMiniflux(await open("miniflux", "Miniflux"));
  await expectQbittorrent(await open("qbittorrent", "qBittorrent"));
  await expectActual(await open("actual-budget", "Actual Budget"));
  await expectPresentable(page, "frame");
  await visit("Home");
  await expectPresentable(page, "journey-home");
});

test("a member sees only their own apps", async ({ browser }) => {
  await confirm();
  await page.goto("/people");
  await press("Add a person");
  await page.getByLabel("Username").fill("noor");
  await page.getByLabel("Password").fill(PASSWORD);
  await press("Add person");
  await page.getByRole("link", { name: "Access" }).click();
  for (const title of Object.values(FOR_ADULTS)) {
    await press(`Change who may use ${title}`);
    await page.getByRole("radio", { name: "Certain groups" }).check();
    await page.getByLabel("New group").fill("adults");
    await press("Save");
    await expect(page.getByRole("main").getByRole("listitem").filter({ hasText: title })).toContainText("adults");
  }

  const context = await browser.newContext();
  const theirErrors = watch(context);
  const theirs = await context.newPage();
  await theirs.goto("/");
  await signIn(theirs, "noor");
  await expect(tile(theirs, "Miniflux")).toBeVisible();
  for (const name of [...Object.values(FOR_ADULTS), "Catalog", "People"]) {
    await expect(theirs.getByRole("link", { name })).toHaveCount(0);
  }
  await tile(theirs, "Miniflux").click();
  await expectMiniflux(await appFrame(theirs, "miniflux"), "noor");
  expect(criticalErrors(theirErrors)).toEqual([]);
  expect((await theirs.request.get("/embed/qbittorrent/")).status()).toBe(403);
  await context.close();

  // The other specs expect every app to be everyone's.
  for (const name of Object.keys(FOR_ADULTS)) await new Api(page.request).send("DELETE", `/api/access/${name}`);
  bloud("users", "remove", "--yes", "noor");
});

test("the last install is rolled back", async () => {
  await visit("History");
  await page.getByRole("button", { name: "Roll back to here" }).first().click();
  await expect(page.getByRole("dialog")).toContainText("Actual Budget");
  await press("Roll back");
  await expect(page.getByRole("heading", { name: /^Rolled back/ })).toBeVisible(SLOWLY);
  await visit("Home");
  await expect(tile(page, "Miniflux")).toBeVisible();
  await expect(tile(page, "Actual Budget")).toHaveCount(0);
});

test("an app is uninstalled, and its data stays", async () => {
  await page.goto("/manage/miniflux?tab=settings");
  await press("Uninstall");
  await expect(page.getByRole("radio", { name: "Keep its data" })).toBeChecked();
  await press("Uninstall");
  await expect(page.getByRole("heading", { name: "Its data is still here" })).toBeVisible(SLOWLY);
  await visit("Home");
  await expect(tile(page, "qBittorrent")).toBeVisible();
  await expect(tile(page, "Miniflux")).toHaveCount(0);
});
