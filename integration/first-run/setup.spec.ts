import { expect, test } from "@playwright/test";

import { expectPresentable } from "../lib/looks";
import { bloud } from "../lib/machine";
import { OWNER } from "../lib/people";
import { criticalErrors, watch } from "../lib/watch";

test("the wizard makes the owner's account and installs a first app", async ({ page, context }) => {
  const errors = watch(context);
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
  expect(criticalErrors(errors)).toEqual([]);
});
