import type { Page } from "@playwright/test";

import { expectPresentable } from "../lib/looks";
import { PASSWORD, signIn } from "../lib/people";
import { criticalErrors, expect, test } from "../lib/test";

const MARKUP = "<img src=x onerror=alert(1)>";

const press = (page: Page, name: string) => page.getByRole("button", { name, exact: true }).click();

test.beforeEach(async ({ api }) => {
  await api.ensureAppRunning("miniflux");
  await api.send("POST", "/auth/confirm", { password: PASSWORD });
});

test("an admin adds, groups, resets and deletes someone", async ({ page, playwright, baseURL, resourceErrors }) => {
  test.slow();
  await page.goto("/people");
  await press(page, "Add a person");
  await page.getByLabel("Name (optional)").fill(MARKUP);
  await page.getByLabel("Username").fill("sam");
  await page.getByLabel("Password").fill(PASSWORD);
  await page.getByLabel("New group").fill("teens");
  await expectPresentable(page, "people-add");
  await press(page, "Add person");
  const sam = page.getByRole("listitem").filter({ hasText: MARKUP });
  await expect(sam).toContainText("teens");
  await expect(page.getByRole("button", { name: "Add a person" })).toBeFocused();
  await expectPresentable(page, "people");

  await page.getByRole("link", { name: "Groups" }).click();
  await press(page, "New group");
  await page.getByLabel("Name", { exact: true }).fill("Readers");
  await page.getByRole("checkbox", { name: MARKUP }).check();
  await press(page, "Save");
  await expect(sam.filter({ hasText: "readers" })).toBeVisible();
  await expectPresentable(page, "people-groups");

  await page.getByRole("link", { name: "Access" }).click();
  await press(page, "Change who may use Miniflux");
  await page.getByRole("radio", { name: "Certain groups" }).check();
  await press(page, "Save");
  await expect(page.getByRole("alert")).toHaveText("Choose at least one group.");
  await page.getByRole("checkbox", { name: "readers" }).check();
  await press(page, "Save");
  await expect(sam.filter({ hasText: "Miniflux" })).toContainText("readers");
  await expectPresentable(page, "people-access");
  await press(page, "Change who may use Miniflux");
  await page.getByRole("radio", { name: "The app's own default" }).check();
  await press(page, "Save");
  await expect(sam.filter({ hasText: "Miniflux" })).toContainText("Everyone");

  await page.getByRole("link", { name: "Accounts" }).click();
  await press(page, "Edit sam");
  await expectPresentable(page, "people-edit");
  await press(page, "Reset password");
  await page.getByLabel("New password").fill("another password");
  await press(page, "Reset password");
  await expect(page.getByText("The password is reset.")).toBeVisible();
  const stranger = await playwright.request.newContext({ baseURL, storageState: { cookies: [], origins: [] } });
  await expect(await stranger.post("/auth/login", { data: { username: "sam", password: "another password" } })).toBeOK();

  await press(page, "Edit sam");
  await press(page, "Delete account");
  await press(page, "Delete sam");
  await expect(sam).toHaveCount(0);
  await page.getByRole("link", { name: "Activity" }).click();
  await expect(page.getByRole("listitem").first()).toContainText("Account deleted");
  await expectPresentable(page, "people-activity");
  expect(criticalErrors(resourceErrors)).toEqual([]);
});

test("an invitation's link makes an account", async ({ page, api, resourceErrors }) => {
  await page.goto("/people");
  await press(page, "Invite someone");
  await page.getByLabel("New group").fill("guests");
  await press(page, "Make the link");
  const link = await page.getByRole("dialog").locator("code").innerText();
  await expectPresentable(page, "people-invitation");

  await page.goto("about:blank");
  await page.context().clearCookies();
  await page.goto(link);
  await expectPresentable(page, "invitation");
  await page.getByLabel("Username").fill("gus");
  await page.getByLabel("Password").fill(PASSWORD);
  await press(page, "Create account");
  await signIn(page, "gus");
  const gus = (await (await page.request.get("/api/auth/me")).json()) as { id: number };
  expect(gus).toMatchObject({ role: "member", groups: ["guests"] });
  expect(criticalErrors(resourceErrors)).toEqual([]);

  await api.send("DELETE", `/api/users/${String(gus.id)}`);
  await expect(page).toHaveURL(/\/auth\/login/);
});
