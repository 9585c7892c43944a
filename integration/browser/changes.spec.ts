// One app's life, through the pages that change things. Each test goes on from the one before.
import type { Page } from "@playwright/test";

import { offerFixtures, withdrawFixtures } from "../lib/fixtures";
import { expectPresentable } from "../lib/looks";
import { bloud, run } from "../lib/machine";
import { PASSWORD } from "../lib/people";
import { criticalErrors, expect, test } from "../lib/test";

const FIXTURES = ["unruly", "attic", "cellar"];
const NAME = "<img src=x onerror=alert(1)>";
const SLOWLY = { timeout: 60_000 };

const button = (page: Page, name: string) => page.getByRole("button", { name, exact: true }).last();
const heading = (page: Page, name: string) => page.getByRole("heading", { name, exact: true }).first();
const connection = (page: Page, text: string) => page.getByRole("listitem").filter({ hasText: text });
const inApp = (script: string) => run("podman", "exec", "unruly", "sh", "-c", script);

/** Waits for the news that an operation has ended well. */
const expectDone = (page: Page, text: string) => expect(page.getByText(`${text}.`, { exact: true })).toBeVisible(SLOWLY);

test.describe.configure({ mode: "serial", timeout: 240_000 });
test.beforeAll(() => offerFixtures(...FIXTURES));
test.afterAll(() => {
  withdrawFixtures(...FIXTURES);
});
test.afterEach(async ({ page, resourceErrors }) => {
  await expect(page.locator('img[src="x"]')).toHaveCount(0);
  expect(criticalErrors(resourceErrors)).toEqual([]);
});
// A fixture is made when it is first named, and the watch has to begin before the test does.
test.beforeEach(({ resourceErrors }) => {
  expect(resourceErrors).toEqual([]);
});

test("the catalog is searched, and remembers that on the way back", async ({ page }) => {
  await page.goto("/catalog");
  await expect(heading(page, NAME)).toBeVisible();
  await expectPresentable(page, "catalog");

  await page.getByRole("searchbox").pressSequentially("news FEEDS");
  await expect(page.getByRole("heading", { level: 3 })).toHaveText(["Miniflux"]);
  await heading(page, "Miniflux").click();
  await expect(page).toHaveURL("/catalog/miniflux");
  await page.goBack();
  await button(page, "Media").click();
  await expect(page.getByText("No app matches")).toBeVisible();

  await page.goto("/catalog/nothing");
  await expect(page.getByText("The catalog has no such app")).toBeVisible();
});

test("an install asks its questions, and a failure gives its reason and log", async ({ page, api }) => {
  await page.goto("/catalog/unruly");
  await expect(button(page, "Install")).toBeDisabled();
  await page.getByRole("radio", { name: "Attic" }).check();
  await expect(page.getByText("Install Attic")).toBeVisible();
  await page.getByRole("radio", { name: "Cellar" }).check();
  await expect(page.getByText(`Connect ${NAME} to Cellar`)).toBeVisible();
  await expect(page.getByText("Install Attic")).toBeHidden();
  await expectPresentable(page, "plan");

  await page.getByLabel("Mood").selectOption("dying");
  await button(page, "Install").click();
  await expect(heading(page, `Could not install ${NAME}`)).toBeVisible(SLOWLY);
  expect(await api.get("/api/operations?limit=1")).toHaveProperty("0.request.ifGeneration", expect.any(Number));
  await page.reload();
  await expect(page.getByText("The change was undone.")).toBeVisible();
  await expect(page.getByText("<img src=x onerror=alert(2)> is dying")).toBeVisible();
  await expectPresentable(page, "install-failed");
});

test("an install shows on every page, and survives a reload", async ({ page }) => {
  await page.goto("/catalog/unruly");
  await page.getByLabel("Mood").selectOption("slow");
  // The install that failed has left nothing, so its question is asked again.
  await page.getByRole("radio", { name: "Cellar" }).check();
  await expect(button(page, "Install")).toBeEnabled();
  await expect(page.getByText("finds the data that it left")).toHaveCount(0);
  await button(page, "Install").click();
  await expect(page.getByText(`Start ${NAME}: under way`)).toBeVisible(SLOWLY);
  await page.reload();
  await expect(page.getByText("Start Cellar: done")).toBeVisible();
  await expectPresentable(page, "installing");

  await page.getByRole("navigation", { name: "Main" }).getByRole("link", { name: "Catalog" }).click();
  const activity = page.getByRole("complementary", { name: "Under way" });
  await expect(activity).toContainText(`Installing ${NAME}`);
  await expectPresentable(page, "activity");
  await activity.getByRole("link").click();
  await expect(() => inApp("touch /tmp/go")).toPass();
  await expect(page.getByText(`${NAME} is installed`)).toBeVisible(SLOWLY);
});

test("a log is live, is text, and keeps only its last lines", async ({ page }) => {
  await page.goto("/manage/unruly?tab=logs");
  const log = page.getByRole("log");
  await expect(log).toContainText("<img src=x onerror=alert(2)> is slow");
  await expectPresentable(page, "logs");
  inApp("seq 1500 | sed 's/.*/line &./' >/proc/1/fd/1");
  await expect(log.getByText("line 1500.")).toBeInViewport();
  await expect(log.locator("p")).toHaveCount(1000);
  await page.getByLabel("Filter the log").fill("LINE 777");
  await expect(log.locator("p")).toHaveCount(1);
});

test("an app is configured, renamed, isolated and restarted", async ({ page }) => {
  await page.goto("/manage/unruly?tab=settings");
  await page.getByLabel("Mood").selectOption("well");
  await button(page, "Save options").click();
  await expectDone(page, `Changed the options of ${NAME}`);
  expect(inApp("echo $MOOD")).toBe("well\n");

  await button(page, "Rename").click();
  await page.getByRole("textbox", { name: "Name" }).fill("Tamed");
  await page.keyboard.press("Enter");
  await expect(heading(page, "Tamed")).toBeVisible(SLOWLY);

  await page.getByRole("switch", { name: "Isolate this app" }).click();
  await button(page, "Isolate").click();
  await expect(page.getByRole("switch")).toBeChecked(SLOWLY);
  await expect(page.getByText("It has a port of its own")).toBeVisible();

  inApp("touch /tmp/before");
  await button(page, "Restart").click();
  await expectDone(page, "Restarted Tamed");
  expect(inApp("ls /tmp")).not.toContain("before");
  await expectPresentable(page, "app-settings");
});

test("the wiring follows a provider that stops", async ({ page }) => {
  await page.goto("/wiring");
  const wire = connection(page, "Tamed uses Cellar for its store room");
  await expect(wire).toContainText("Working");
  await expect(connection(page, "Tamed has no spare room")).toContainText("Get Attic");
  await expectPresentable(page, "wiring");

  await page.getByRole("button", { name: /^Cellar/ }).press("Enter");
  await expect(page.getByRole("region", { name: "Connections of Cellar" }).getByRole("listitem")).toHaveCount(1);
  await page.getByRole("link", { name: "Manage", exact: true }).click();
  await button(page, "Stop").click();
  await expect(page.getByRole("dialog")).toContainText("Tamed stops too");
  await button(page, "Stop").click();
  await expect(wire).toContainText("Cellar is stopped", SLOWLY);
  await expectPresentable(page, "app");
  await page.getByRole("link", { name: "See the wiring" }).click();
  await button(page, "Show all").click();
  await expectPresentable(page, "wiring-cut");
});

test("the history says what changed, and goes back after showing its plan", async ({ page }) => {
  await page.goto("/history");
  await expect(page.getByText(`Renamed ${NAME} to Tamed`)).toBeVisible();
  await expect(heading(page, "Could not install Tamed")).toBeVisible();
  await expectPresentable(page, "history");

  await connection(page, "From slow to well").getByRole("button", { name: "Roll back to here" }).first().click();
  for (const line of ["Start Cellar", `Rename Tamed to ${NAME}`, "Stop isolating Tamed"]) {
    await expect(page.getByRole("dialog")).toContainText(line);
  }
  await expectPresentable(page, "rollback");
  await button(page, "Roll back").click();
  await expect(page.getByRole("listitem").first()).toContainText(/Rolled back to generation \d+.*Current/s, SLOWLY);
  expect(bloud("status")).toMatch(/^unruly +running/m);
});

test("an uninstall is blocked by a consumer, and asks about the data", async ({ page, api }) => {
  await page.goto("/manage/cellar?tab=settings");
  await button(page, "Uninstall").click();
  await expect(page.getByRole("alert")).toContainText(`${NAME} needs Cellar`);
  await expect(button(page, "Uninstall")).toBeDisabled();

  await api.send("POST", "/auth/confirm", { password: PASSWORD });
  await page.goto("/manage/unruly?tab=settings");
  await button(page, "Uninstall").click();
  await page.getByRole("radio", { name: "Delete its data" }).check();
  await expectPresentable(page, "uninstall");
  await button(page, "Uninstall and delete data").click();
  await expectDone(page, `Uninstalled ${NAME} with its data`);
  await expect(page.getByText(`${NAME} is not installed`)).toBeVisible();
  expect(run("sh", "-c", "ls ~/.local/share/bloud")).not.toContain("unruly");

  await page.goto("/manage/cellar?tab=settings");
  await button(page, "Uninstall").click();
  await expect(page.getByRole("radio", { name: "Keep its data" })).toBeChecked();
  await button(page, "Uninstall").click();
  await expect(heading(page, "Its data is still here")).toBeVisible(SLOWLY);
  await button(page, "Delete data").click();
  await button(page, "Delete for good").click();
  await expectDone(page, "Deleted the data of Cellar");
});

test("secrets are fetched only when asked for", async ({ page, api }) => {
  await api.ensureAppRunning("miniflux");
  await api.send("POST", "/auth/confirm", { password: PASSWORD });
  const [secret] = await api.get<[{ value: string }]>("/api/apps/miniflux/secrets");
  await page.goto("/manage/miniflux?tab=settings");
  await expect(button(page, "Show")).toBeVisible();
  expect(await page.content()).not.toContain(secret.value);
  await button(page, "Show").click();
  await expect(page.getByText(secret.value)).toBeVisible();
});
