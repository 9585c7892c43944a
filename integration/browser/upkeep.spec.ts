import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";

import { installFixture, removeFixture } from "../lib/fixtures";
import { expectPresentable } from "../lib/looks";
import { bloud, run } from "../lib/machine";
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

test("an app whose disk is lost says so, and its restore asks where to", async ({ page, api }) => {
  await installFixture("cellar");
  run("mkdir", "-p", DISK);
  run("sh", "-c", `echo saved >${DATA}/cellar/letter`);
  bloud("move", "cellar", DISK, "--yes");
  bloud("backup", "create", "cellar");
  run("sh", "-c", `systemctl --user stop podman-cellar && podman unshare rm -r ${DISK}`);
  await api.send("POST", "/auth/confirm", { password: PASSWORD });
  await page.goto("/manage/cellar");
  await expect(page.getByText(`${DISK}/cellar, which is not there`)).toBeVisible();
  await expectPresentable(page, "missing-data");

  const dialog = page.getByRole("dialog");
  await page.getByRole("button", { name: "Restore the newest backup" }).click();
  await expect(dialog).toContainText(`such as ${DATA}`, { timeout: 30_000 });
  await expect(dialog.getByRole("button", { name: "Restore" })).toBeDisabled();
  await dialog.getByLabel("Where should Cellar go?").fill(DATA);
  await page.keyboard.press("Tab");
  await expect(dialog).toContainText(`is in ${DATA}/cellar from now on`, { timeout: 30_000 });
  await expectPresentable(page, "restore-elsewhere");
  await dialog.getByRole("button", { name: "Restore" }).click();
  await expect(page.getByText("It is waiting for its data")).toBeHidden({ timeout: 90_000 });
  await expect.poll(() => bloud("operations", "--json"), { timeout: 90_000 }).not.toContain('"running"');
  expect(run("cat", `${DATA}/cellar/letter`)).toBe("saved\n");
  removeFixture("cellar");
});
