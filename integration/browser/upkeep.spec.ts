import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";

import { installFixture, removeFixture } from "../lib/fixtures";
import { expectPresentable } from "../lib/looks";
import { run } from "../lib/machine";
import { PASSWORD } from "../lib/people";
import { criticalErrors, expect, test } from "../lib/test";

const DATA = "/home/bloud/.local/share/bloud";
const DISK = "/home/bloud/disk";

test("an alert shows at home, is sent to a webhook, and can be dismissed", async ({ page, api, resourceErrors }) => {
  const heard: string[] = [];
  const hook = createServer((request, response) => {
    void text(request).then((body) => response.end(() => heard.push(body)));
  });
  await new Promise<void>((resolve) => hook.listen(0, "127.0.0.1", resolve));
  const origin = `http://127.0.0.1:${String((hook.address() as AddressInfo).port)}`;
  await api.send("POST", "/auth/confirm", { password: PASSWORD });
  run("ln", "-s", "/mnt/lost/photos", `${DATA}/photos`);
  try {
    await page.goto("/");
    const alerts = page.getByRole("region", { name: "Alerts", exact: true });
    await expect(alerts).toContainText("The data of photos is in /mnt/lost/photos, which is not there");
    await expectPresentable(page, "home-alert");

    await page.getByRole("link", { name: "Health" }).click();
    await expect(page.getByRole("region", { name: "Checks" })).toContainText("restore a backup");
    await page.getByRole("button", { name: "Set up Webhook" }).click();
    await page.getByRole("dialog").getByLabel("URL").fill(`${origin}/hook`);
    await page.getByRole("button", { name: "Test and save" }).click();
    await expect(page.getByText(`Sent to ${origin}`)).toBeVisible();
    await expect.poll(() => heard.join()).toContain("A disk is missing");
    await expectPresentable(page, "health");

    await page.getByRole("button", { name: "Dismiss: A disk is missing" }).click();
    await expect(page.getByText("A disk is missing")).toBeHidden();
    await page.getByRole("button", { name: "Turn off Webhook" }).click();
    await expect(page.getByRole("button", { name: "Set up Webhook" })).toBeVisible();
    expect(criticalErrors(resourceErrors)).toEqual([]);
  } finally {
    run("rm", `${DATA}/photos`);
    hook.close();
  }
});

test("an app's data is moved to another folder and back", async ({ page, api }) => {
  await installFixture("cellar");
  run("mkdir", "-p", DISK);
  await api.send("POST", "/auth/confirm", { password: PASSWORD });
  await page.goto("/manage/cellar?tab=settings");
  const card = page.getByRole("region", { name: "Data", exact: true });
  const dialog = page.getByRole("dialog");

  await card.getByRole("button", { name: "Move" }).click();
  await dialog.getByLabel("Folder").fill(` ${DISK}/ `);
  await dialog.getByRole("button", { name: "Continue" }).click();
  await expect(dialog).toContainText(`is copied to ${DISK}/cellar`);
  await expectPresentable(page, "move-plan");
  await dialog.getByRole("button", { name: "Move" }).click();
  await expect(card).toContainText(`${DISK}/cellar`, { timeout: 90_000 });

  await page.goto("/settings");
  await expect(page.getByText(`Moved to ${DISK}/cellar`)).toBeVisible();
  await page.goto("/manage/cellar?tab=settings");
  await card.getByRole("button", { name: "Move back" }).click();
  await dialog.getByRole("button", { name: "Move" }).click();
  await expect(card).toContainText(`${DATA}/cellar`, { timeout: 90_000 });
  removeFixture("cellar");
  run("rmdir", DISK);
});
