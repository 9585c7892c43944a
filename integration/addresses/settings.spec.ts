import type { Page } from "@playwright/test";

import { expectPresentable } from "../lib/looks";
import { CHROMIUM, bloud } from "../lib/machine";
import { PASSWORD, signIn } from "../lib/people";
import { criticalErrors, expect, test } from "../lib/test";

test.use({
  launchOptions: {
    executablePath: CHROMIUM,
    args: ["--host-resolver-rules=MAP *.test 127.0.0.1, MAP *.local 127.0.0.1"],
  },
});

const press = (page: Page, name: string) => page.getByRole("button", { name, exact: true }).click();
const nameField = (page: Page) => page.getByLabel("Name", { exact: true });

test.beforeEach(({ api }) => api.send("POST", "/auth/confirm", { password: PASSWORD }));
test.afterAll(() => bloud("address", "localhost", "--https", "off", "--yes"));

test("settings show the plan of a public certificate, and refuse a bad name", async ({ page, resourceErrors }) => {
  await page.goto("/settings");
  await expect(page.getByRole("meter", { name: "Disk in use" })).toBeVisible();
  await expectPresentable(page, "settings");
  await press(page, "Change address");
  await nameField(page).fill("home.example.org");
  await page.getByRole("radio", { name: "A public certificate" }).check();
  await page.getByRole("radio", { name: "Through DNS" }).check();
  await page.getByLabel("DNS provider").fill("rfc2136");
  await page.getByLabel("Credentials").fill("RFC2136_NAMESERVER=127.0.0.1:5300");
  await expectPresentable(page, "settings-address");
  await press(page, "Review the change");
  await expect(page.getByRole("dialog")).toContainText("https://home.example.org:8443");
  await expectPresentable(page, "settings-plan");
  await page.getByRole("dialog").getByRole("button", { name: "Cancel" }).click();
  expect(criticalErrors(resourceErrors)).toEqual([]);

  await nameField(page).fill("192.168.1.5");
  await press(page, "Review the change");
  await expect(page.getByRole("alert")).toContainText("is an IP address");
});

test("a change of name leads over to the new one, also from a name that stops answering", async ({ page }) => {
  test.slow();
  await page.goto("/settings");
  await press(page, "Change address");
  await nameField(page).fill("family.test");
  await press(page, "Review the change");
  await press(page, "Change the address");
  await expect(page.getByText("It is ready.")).toBeVisible({ timeout: 90_000 });
  await expectPresentable(page, "settings-moved");
  await page.getByRole("link", { name: "Go to the new address" }).click();
  await signIn(page);
  await expect(page).toHaveURL("http://family.test:8080/");

  await page.getByRole("link", { name: "Settings" }).click();
  await press(page, "Change address");
  await nameField(page).fill("bloud.local");
  await page.getByRole("radio", { name: "Bloud's own certificate" }).check();
  await press(page, "Review the change");
  await press(page, "Change the address");
  await expect(page.getByText("This address has stopped answering")).toBeVisible({ timeout: 60_000 });
  // This waits for its turn, and so for the move.
  bloud("address", "bloud.local", "--https", "local", "--yes");
  await page.getByRole("link", { name: "Go to the new address" }).click();
  await expect(page.getByRole("heading", { name: "Trust this Bloud" })).toBeVisible();
  await expectPresentable(page, "trust");

  await page.goto("/settings");
  await expect(page.getByRole("link", { name: "Trust it" })).toBeVisible();
  await expectPresentable(page, "settings-https");
});
