// The installer's page, on the machine that crates/installer/tests/installer/stand-in plays.

import { type ChildProcess, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { copyFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";

import { type Page, expect, test } from "@playwright/test";

import { expectPresentable } from "../lib/looks";
import { criticalErrors, watch } from "../lib/watch";

const FIXTURES = join(import.meta.dirname, "../../crates/installer/tests/installer");

let folder: string;
let installer: ChildProcess;
let address: string;

async function boot(listen: string) {
  const child = spawn(
    process.env.BLOUD_INSTALLER ?? "",
    ["--listen", listen, "--flake", "flake", "--root", "mnt"],
    { cwd: folder, env: { PATH: join(folder, "bin"), MACHINE: folder } },
  );
  installer = child;
  const [line] = (await once(createInterface(child.stderr), "line")) as [string];
  address = line.replace("listening on ", "");
}

async function powerOff() {
  if (installer.kill()) await once(installer, "exit");
}

test.beforeEach(async () => {
  folder = mkdtempSync(join(tmpdir(), "bloud-installer-"));
  execFileSync(join(FIXTURES, "stand-in"), [folder]);
  await boot("127.0.0.1:0");
});

test.afterEach(async () => {
  await powerOff();
  rmSync(folder, { recursive: true });
});

const heading = (page: Page, name: string) => page.getByRole("heading", { name, exact: true });
const button = (page: Page, name: string) => page.getByRole("button", { name, exact: true });

async function erase(page: Page) {
  await button(page, "Install Bloud").click();
  await page.getByLabel("I need nothing that is on this disk").check();
  await button(page, "Erase and install").click();
}

test("a disk is named, erased with consent, and the page goes on into setup", async ({ page }) => {
  const errors = watch(page.context(), "127.0.0.1");
  writeFileSync(join(folder, "hold"), "");
  await page.goto(`http://${address}`);
  await expect(page.getByRole("radio", { name: "Example SSD, 17 GB" })).toBeChecked();
  await expect(page.getByRole("radio", { name: "SanDisk Ultra, 31 GB" })).toBeDisabled();
  await expectPresentable(page, "installer-choose");

  await page.getByLabel("Encrypt the disk").check();
  await page.getByLabel("Passphrase", { exact: true }).fill("correct horse");
  await page.getByLabel("Passphrase again").fill("correct house");
  await button(page, "Install Bloud").click();
  await expect(page.getByText("The two differ.")).toBeVisible();
  await page.getByLabel("Passphrase again").fill("correct horse");
  await button(page, "Install Bloud").click();
  await expect(page.getByRole("dialog")).toContainText("<i>old</i> boot (ext4, 1 GB)");
  await expect(button(page, "Erase and install")).toBeDisabled();
  await expectPresentable(page, "installer-confirm");
  await button(page, "Cancel").click();
  expect(readFileSync(join(folder, "calls"), "utf8")).toBe("");

  await erase(page);
  await expect(heading(page, "Installing")).toBeFocused();
  await page.reload();
  await expect(page.getByRole("progressbar")).toHaveAttribute("aria-valuenow", "50");
  await expect(page.getByText("Encrypt it: done")).toBeVisible();
  await expectPresentable(page, "installer-installing");
  rmSync(join(folder, "hold"));
  await button(page, "Restart").click();
  await expect(heading(page, "Restarting")).toBeVisible();
  await expectPresentable(page, "installer-restarting");
  expect(criticalErrors(errors)).toEqual([]);

  // The proxy is up before the agent is.
  await powerOff();
  let status = 502;
  const bloud = createServer((request, response) => {
    response.writeHead(request.url?.includes("installer") ? 404 : status).end("{}");
  }).listen(Number(new URL(page.url()).port), "127.0.0.1");
  try {
    await page.waitForResponse((response) => response.status() === 502);
    await expect(heading(page, "Restarting")).toBeVisible();
    status = 200;
    await expect(page).toHaveURL(`http://${address}/setup`);
  } finally {
    bloud.close().closeAllConnections();
  }
});

test("a failure can be tried again, and a boot from the drive is noticed", async ({ page }) => {
  writeFileSync(join(folder, "fail"), "nixos-install");
  await page.goto(`http://${address}`);
  await erase(page);
  await expect(page.getByRole("log")).toContainText("<b>nixos-install</b> was told to fail");
  await expectPresentable(page, "installer-failed");

  rmSync(join(folder, "fail"));
  await button(page, "Start again").click();
  await erase(page);
  await button(page, "Restart").click();
  await expect(heading(page, "Restarting")).toBeVisible();
  await powerOff();
  await boot(address);
  await expect(page.getByText("The machine started the installer again")).toBeVisible();
});

test("with no disk it says so, and among several it chooses none", async ({ page }) => {
  copyFileSync(join(FIXTURES, "lsblk/none.json"), join(folder, "lsblk.json"));
  await page.goto(`http://${address}/setup`);
  await expect(page.getByText("There is no disk to install on")).toBeVisible();
  await expect(button(page, "Install Bloud")).toBeDisabled();

  copyFileSync(join(FIXTURES, "lsblk/usb.json"), join(folder, "lsblk.json"));
  await button(page, "Look again").click();
  await expect(page.getByRole("radio")).toHaveCount(4);
  await expect(button(page, "Install Bloud")).toBeDisabled();
  await expectPresentable(page, "installer-disks");
});
