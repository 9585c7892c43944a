// An app is backed up, proven, restored and updated. Each test goes on from the one before.
import type { Page } from "@playwright/test";

import { editFixture, installFixture, withdrawFixtures } from "../lib/fixtures";
import { expectPresentable } from "../lib/looks";
import { bloud, run } from "../lib/machine";
import { PASSWORD } from "../lib/people";
import { criticalErrors, expect, test } from "../lib/test";

/** On another file system than the apps' data. */
const FOLDER = "/dev/shm/bloud-backups";
const NEXT_IMAGE = "docker.io/library/busybox:1.38.0";
const SLOWLY = { timeout: 60_000 };

const button = (page: Page, name: string) => page.getByRole("button", { name, exact: true }).last();
const card = (page: Page, name: string) => page.getByRole("region", { name, exact: true });
const diary = (page: Page) => page.getByRole("listitem").filter({ has: page.getByText("Diary", { exact: true }) });
const expectDone = (page: Page, text: string) => expect(page.getByText(`${text}.`, { exact: true })).toBeVisible(SLOWLY);

const write = (text: string) => run("podman", "exec", "diary", "sh", "-c", `echo ${text} >/pages/today`);
const read = () => run("podman", "exec", "diary", "cat", "/pages/today").trim();

test.describe.configure({ mode: "serial", timeout: 240_000 });
test.beforeAll(async () => {
  await installFixture("diary");
  run("podman", "tag", "docker.io/library/busybox:1.37.0", NEXT_IMAGE);
});
test.afterAll(() => {
  bloud("updates", "--automatic", "off");
  bloud("backup", "set", "--every", "day", "--keep-daily", "7");
  bloud("backup", "target", "default");
  withdrawFixtures("diary");
  run("rm", "-rf", FOLDER);
  run("podman", "rmi", "--ignore", NEXT_IMAGE);
});
test.beforeEach(async ({ api, resourceErrors }) => {
  expect(resourceErrors).toEqual([]);
  await api.send("POST", "/auth/confirm", { password: PASSWORD });
});
test.afterEach(({ resourceErrors }) => {
  expect(criticalErrors(resourceErrors)).toEqual([]);
});

test("backups leave this disk, get a schedule, and their key is kept", async ({ page, api }) => {
  await page.goto("/backups");
  await button(page, "Choose another place").click();
  await page.getByRole("radio", { name: "SFTP" }).check();
  await expect(page.getByRole("dialog")).toContainText(bloud("backup", "ssh-key").trim());
  await expectPresentable(page, "backup-target");
  await page.getByRole("radio", { name: "A folder" }).check();
  await page.getByRole("textbox", { name: "Folder" }).fill(FOLDER);
  await button(page, "Save").click();
  await expect(card(page, "No full backup yet")).toContainText(FOLDER, SLOWLY);
  await expect(page.getByText("on the same disk")).toBeHidden();

  const { key } = await api.get<{ key: string }>("/api/backups/key");
  expect(await page.content()).not.toContain(key);
  await button(page, "Show the key").click();
  await expect(page.getByRole("dialog")).toContainText(key);
  await expect(button(page, "Done")).toBeDisabled();
  await page.getByRole("checkbox", { name: /safe place/ }).check();
  await button(page, "Done").click();
  await expect(card(page, "Keep your recovery key")).toBeHidden();

  await page.getByRole("main").getByRole("link", { name: "Settings" }).click();
  await button(page, "Change the schedule").click();
  await page.getByLabel("Back up", { exact: true }).selectOption("Every Monday");
  await page.getByLabel("Daily").fill("10");
  await button(page, "Save").click();
  await expect(card(page, "Schedule")).toContainText(/Every Monday, at 03:00.*10 days/s);
});

test("an app is backed up and proven", async ({ page }) => {
  write("monday");
  await page.goto("/backups");
  await expect(diary(page)).toContainText("Not backed up");
  await button(page, "Back up Diary").click();
  await expect(page.getByText("Copy the data of Diary")).toBeVisible(SLOWLY);
  await expectDone(page, "Backed up Diary");
  await expect(diary(page)).toContainText("Not proven yet");
  await button(page, "Prove the backup of Diary").click();
  await expect(diary(page)).toContainText("Restore proven just now", SLOWLY);
  await expectPresentable(page, "backups");
});

test("it is restored from its page, after the plan", async ({ page }) => {
  write("tuesday");
  await page.goto("/manage/diary");
  await expect(card(page, "Backups")).toContainText("Proven");
  await card(page, "Backups").getByRole("link", { name: "Restore" }).click();
  const restore = page.getByRole("button", { name: /^Restore the backup of/ });
  await expect(restore).toBeVisible();
  await expectPresentable(page, "backup-list");
  await restore.click();
  await expect(page.getByRole("dialog")).toContainText("Diary gets its data of");
  await button(page, "Restore").click();
  await expectDone(page, "Restored Diary");
  expect(read()).toBe("monday");
});

test("an update that fails says why, and leaves the data as it was", async ({ page }) => {
  editFixture("diary", "s/1.37.0/1.38.0/; s/RELEASE: sound/RELEASE: broken/");
  await page.goto("/");
  await page.getByRole("link", { name: /^Updates 1\savailable/ }).click();
  await button(page, "Update Diary").click();
  await expect(page.getByRole("dialog")).toContainText("From 1.37.0 to 1.38.0");
  await button(page, "Update").click();
  await expect(page.getByRole("alert")).toHaveText("Could not update Diary", SLOWLY);
  await expect(page.getByText("Files and databases are as they were before.")).toBeVisible();
  await expect(page.getByText("cannot convert the pages")).toBeVisible();
  await expect(diary(page)).toContainText("Failed last time");
  expect(read()).toBe("monday");
  await expectPresentable(page, "updates");

  await button(page, "Change automatic updates").click();
  await page.getByRole("checkbox").check();
  await page.getByLabel("Until").fill("04:01");
  await button(page, "Save").click();
  await expect(card(page, "Automatic updates")).toContainText("from 04:00 to 04:01");
});

test("an update that works is rolled back with its data", async ({ page }) => {
  editFixture("diary", "s/RELEASE: broken/RELEASE: sound/");
  await page.goto("/manage/diary");
  await card(page, "An update is available").getByRole("button", { name: "Update" }).click();
  await button(page, "Update").click();
  await expectDone(page, "Updated Diary");
  await expect(card(page, "Status")).toContainText("1.38.0");
  await expect(card(page, "An update is available")).toBeHidden();
  write("wednesday");

  await page.goto("/history");
  await page.getByRole("button", { name: "Roll back to here" }).first().click();
  await expect(page.getByRole("radio", { name: "Keep the present data" })).toBeChecked();
  await page.getByRole("radio", { name: "Bring back the earlier data" }).check();
  await expect(page.getByRole("dialog")).toContainText("without what was added since");
  await button(page, "Roll back with data").click();
  await expect(page.getByRole("heading", { name: /^Rolled back .* with its data/ })).toBeVisible(SLOWLY);
  expect(read()).toBe("monday");
});
