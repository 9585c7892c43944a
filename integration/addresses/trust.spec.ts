// What a device meets first when the host has an authority of its own.
import { expect, test } from "@playwright/test";

import { LAN_ADDRESS, NAME, withDevice } from "../lib/device";
import { expectPresentable } from "../lib/looks";
import { bloud, run } from "../lib/machine";
import { ensureOwner } from "../lib/people";

const HTTP = `http://${NAME}:8080`;
const BY_IP = `http://${LAN_ADDRESS}:8080`;

test.beforeAll(() => {
  ensureOwner();
  bloud("address", NAME, "--https", "local", "--yes");
});

test.afterAll(() => {
  bloud("address", "localhost", "--https", "off", "--yes");
});

test("a new device is shown how to trust the host, and meets no warning", async () => {
  await withDevice({ url: BY_IP }, async ({ page }) => {
    await page.goto(HTTP);
    await expect(page.getByRole("status")).toHaveText("This device does not trust Bloud yet.");
    await expect(page).toHaveURL(`${HTTP}/trust`);
    await expect(page.locator("summary").first()).toHaveText("Linux");

    const download = page.waitForEvent("download");
    await page.getByRole("link", { name: "Download bloud.crt" }).click();
    expect((await download).suggestedFilename()).toBe("bloud.crt");
    await expectPresentable(page, "trust");
  });
});

test("a device that trusts the host goes straight on to HTTPS", async () => {
  const authority = run("curl", "--fail", "--silent", `${BY_IP}/trust/bloud.crt`);
  await withDevice({ url: BY_IP, authority }, async ({ page }) => {
    await page.goto("/trust");
    await expect(page.getByRole("status")).toContainText("This device trusts Bloud");
    await expect(page).toHaveURL(`${BY_IP}/trust`);

    await page.goto(HTTP, { waitUntil: "commit" });
    await page.waitForURL(`https://${NAME}:8443/auth/login**`);
  });
});

test("a device that cannot find the name is told so", async ({ page }) => {
  await page.goto(`${BY_IP}/trust`);
  await expect(page.getByRole("status")).toContainText(`This device cannot find ${NAME}`);
});
