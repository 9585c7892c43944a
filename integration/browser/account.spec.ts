import { createHmac } from "node:crypto";

import { type Page, expect, test } from "@playwright/test";

import { expectPresentable } from "../lib/looks";
import { bloud } from "../lib/machine";
import { PASSWORD, ensureOwner, ensureUser, signIn } from "../lib/people";
import { criticalErrors, watch } from "../lib/watch";

const press = (page: Page, name: string) => page.getByRole("button", { name, exact: true }).click();
const shown = (page: Page) => page.getByRole("dialog").locator("div > code").innerText();

/** What an authenticator app with this key shows now. */
function codeFor(key: string): string {
  const digit = (letter: string) => "ABCDEFGHIJKLMNOPQRSTUVWXYZ234567".indexOf(letter);
  const bits = Array.from(key, (letter) => digit(letter).toString(2).padStart(5, "0")).join("");
  const secret = Buffer.from((bits.match(/.{8}/g) ?? []).map((byte) => parseInt(byte, 2)));
  const step = Buffer.alloc(8);
  step.writeBigUInt64BE(BigInt(Math.floor(Date.now() / 30_000)));
  const hash = createHmac("sha1", secret).update(step).digest();
  const number = hash.readUInt32BE(hash.readUInt8(19) & 15) & 0x7fffffff;
  return String(number % 1_000_000).padStart(6, "0");
}

// Requests that pass through the worker cannot be answered by `page.route`.
test.use({ serviceWorkers: "block" });

test.beforeEach(async ({ page }) => {
  ensureOwner();
  ensureUser("ines");
  await page.goto("/account");
  await signIn(page, "ines");
});

test.afterEach(() => bloud("users", "remove", "ines", "--yes"));

test("a member changes their password, and adds a second factor", async ({ page, context }) => {
  const errors = watch(context);
  await press(page, "Change password");
  await page.getByLabel("New password", { exact: true }).fill("a newer password");
  await press(page, "Save password");
  await expect(page.getByText("Your password is changed.")).toBeVisible();

  await press(page, "Set up");
  await expectPresentable(page, "account-second-factor");
  await page.getByLabel("The code that the app shows").fill(codeFor(await shown(page)));
  await press(page, "Turn on");
  await expect(page.getByRole("heading", { name: "Keep your recovery codes" })).toBeVisible();
  const [recoveryCode = ""] = (await shown(page)).split("\n");
  await press(page, "I have saved them");

  await press(page, "Sign out");
  await page.getByLabel("Username").fill("ines");
  await page.getByLabel("Password").fill("a newer password");
  await press(page, "Sign in");
  await page.getByLabel("Code").fill(recoveryCode);
  await press(page, "Sign in");
  await expect(page.getByRole("heading", { name: /Good \w+, ines/ })).toBeVisible();
  expect(criticalErrors(errors)).toEqual([]);
});

test("a lapsed confirmation asks for the password, and the action goes on", async ({ page, playwright, baseURL }) => {
  // In place of waiting five minutes.
  await page.route("/api/auth/me", async (route) => {
    const me = (await (await route.fetch()).json()) as object;
    await route.fulfill({ json: { ...me, confirmedSeconds: 0 } });
  });
  await press(page, "New token");
  await page.getByLabel("What is it for?").fill("backups");
  await press(page, "Make token");
  await page.getByLabel("Your password").fill("not it");
  await press(page, "Confirm");
  await expect(page.getByRole("alert")).toBeVisible();
  await expectPresentable(page, "confirm");
  await page.getByLabel("Your password").fill(PASSWORD);
  await press(page, "Confirm");
  await expect(page.getByRole("heading", { name: "Your new token" })).toBeVisible();
  const extraHTTPHeaders = { authorization: `Bearer ${await shown(page)}` };
  const script = await playwright.request.newContext({ baseURL, extraHTTPHeaders });
  await expect(await script.get("/api/auth/me")).toBeOK();
  await press(page, "Done");
  await expectPresentable(page, "account");

  await page.unroute("/api/auth/me");
  await press(page, "Revoke backups");
  await press(page, "Revoke");
  await expect(page.getByText("You have no tokens.")).toBeVisible();
  expect((await script.get("/api/auth/me")).status()).toBe(401);
});

test("a failed load says why, and can be tried again", async ({ page }) => {
  const error = { code: "internal-server-error", message: "the disk is full" };
  await page.route("/api/tokens", (route) => route.fulfill({ status: 500, json: { error } }));
  await page.reload();
  await expect(page.getByRole("alert")).toContainText("The disk is full.");
  await page.unroute("/api/tokens");
  await press(page, "Try again");
  await expect(page.getByText("You have no tokens.")).toBeVisible();
});

test("a chosen theme lasts, and the sign-in page follows it", async ({ page }) => {
  await page.getByRole("radio", { name: "Dark" }).check();
  await page.reload();
  await expect(page.locator("html")).toHaveCSS("color-scheme", "dark");
  await press(page, "Sign out");
  await expect(page).toHaveURL(/\/auth\/login/);
  await expect(page.locator("html")).toHaveCSS("color-scheme", "dark");
});
