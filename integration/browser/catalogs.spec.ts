import { bloud, run } from "../lib/machine";
import { PASSWORD } from "../lib/people";
import { criticalErrors, expect, test } from "../lib/test";

const FOLDER = "/home/bloud/extra";

test("an app of an added catalog is installed once its access is allowed", async ({ page, api, resourceErrors }) => {
  const append = (line: string) => run("sh", "-c", `echo "$0" >>${FOLDER}/memo/metadata.yaml`, line);
  bloud("new", "memo", "--out", FOLDER);
  await api.send("POST", "/auth/confirm", { password: PASSWORD });

  await page.goto("/settings");
  const card = page.getByRole("region", { name: "Added catalogs" });
  await card.getByRole("button", { name: "Add a catalog" }).click();
  await page.getByRole("dialog").getByLabel("Location").fill(FOLDER);
  await page.getByRole("dialog").getByRole("button", { name: "Add", exact: true }).click();
  await expect(card).toContainText(`${FOLDER} · 1 app`);
  append("volumes: [/etc/hostname:/name:ro]");
  await card.getByRole("button", { name: "Refresh extra" }).click();
  await expect(page.getByText("extra is refreshed")).toBeVisible();

  await page.goto("/catalog");
  await page.getByRole("link").filter({ hasText: "From extra" }).click();
  const install = page.getByRole("button", { name: "Install" });
  const allow = page.getByRole("checkbox", { name: /allow it/ });
  await expect(page.getByText("It can read /etc/hostname on the host.")).toBeVisible();
  await expect(install).toBeDisabled();
  await allow.check();
  expect(criticalErrors(resourceErrors)).toEqual([]);

  // What was allowed is no longer what would be installed.
  append("ports: {peers: {port: 7777, public: true}}");
  bloud("catalog", "refresh");
  await install.click();
  await expect(page.getByRole("alert")).toContainText("not what was agreed to");
  await expect(page.getByText("It opens port 7777 to other machines.")).toBeVisible();
  await expect(allow).not.toBeChecked();
  await allow.check();
  await install.click();
  await expect(page.getByText("Memo is installed").first()).toBeVisible({ timeout: 90_000 });

  await page.goto("/settings");
  await card.getByRole("button", { name: "Remove extra" }).click();
  await page.getByRole("dialog").getByRole("button", { name: "Remove" }).click();
  await expect(card).toContainText("No catalog was added.");
  bloud("uninstall", "memo", "--yes", "--clear-data");
  run("rm", "-r", FOLDER);
});
