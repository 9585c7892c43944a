import { type Page, expect } from "@playwright/test";

import { bloud, runWithInput } from "./machine";

/** The password of everyone whom a spec makes. */
export const PASSWORD = "correct horse battery";
export const OWNER = { username: "admin", password: PASSWORD };

/** Makes an account from the shell, unless it exists. `flags` are those of `bloud users add`. */
export function ensureUser(username: string, ...flags: string[]) {
  const { users } = JSON.parse(bloud("users", "list", "--json")) as {
    users: { username: string }[];
  };
  if (!users.some((user) => user.username === username)) {
    runWithInput(`${PASSWORD}\n`, "bloud", "users", "add", username, ...flags);
  }
}

/** For a run whose filter left the setup out. */
export function ensureOwner() {
  ensureUser(OWNER.username, "--admin");
}

/** Fills in the sign-in form, which `page` has been sent to. */
export async function signIn(page: Page, username = OWNER.username) {
  await expect(page).toHaveURL(/\/auth\/login/);
  await page.locator("[name=username]").fill(username);
  await page.locator("[name=password]").fill(PASSWORD);
  await page.getByRole("button", { name: "Sign in" }).click();
  await expect(page).not.toHaveURL(/\/auth\/login/);
}
