import { expect, test } from "@playwright/test";

import { bloud } from "../lib/machine";
import { OWNER, signIn } from "../lib/people";

test("the setup link makes the owner's account", async ({ page }) => {
  await page.goto(/http\S+/.exec(bloud("setup-link"))?.[0] ?? "no link was printed");
  await page.locator("[name=username]").fill(OWNER.username);
  await page.locator("[name=password]").fill(OWNER.password);
  await page.getByRole("button", { name: "Create account" }).click();
  await signIn(page);
  expect(await (await page.request.get("/api/auth/me")).json()).toMatchObject({ username: "admin" });
});
