// The settings' card for NixOS. The machine runs none, so the agent's answers are made up here;
// bin/tests/sandbox/nixos.rs checks the real ones.
import { expect, test } from "../lib/test";

// Requests that a service worker makes cannot be intercepted.
test.use({ serviceWorkers: "block" });

test("a host that is not NixOS offers no update of the system", async ({ page }) => {
  const answer = page.waitForResponse("**/api/system/nixos");
  await page.goto("/settings");
  expect(await (await answer).json()).toEqual({ system: null });
  await expect(page.getByRole("region", { name: "About" })).toBeVisible();
  await expect(page.getByRole("region", { name: "System", exact: true })).toHaveCount(0);
});

test("the system is updated, and the update undone", async ({ page }) => {
  let system: object = { version: "26.11.1", generation: 7, needsReboot: false };
  const asked: string[] = [];
  await page.route("**/api/system/nixos", (route) => {
    if (route.request().method() === "POST") {
      const { change } = route.request().postDataJSON() as { change: string };
      asked.push(change);
      system = { ...system, last: { change, status: "running", log: ["building <linux>"] } };
    }
    return route.fulfill({ json: { system } });
  });
  await page.goto("/settings");
  const card = page.getByRole("region", { name: "System", exact: true });
  const undo = card.getByRole("button", { name: "Undo the update" });
  await expect(card).toContainText("26.11.1");
  await expect(undo).toHaveCount(0);

  await card.getByRole("button", { name: "Update" }).click();
  await page.getByRole("dialog").getByRole("button", { name: "Update" }).click();
  await expect(card).toContainText("building <linux>");
  await expect(card.getByRole("button", { name: "Update" })).toBeDisabled();

  const last = { change: "update", status: "succeeded", log: [] };
  system = { version: "26.11.2", generation: 8, previous: "26.11.1", needsReboot: true, last };
  await expect(card).toContainText("26.11.2");
  await expect(card).toContainText("another kernel");

  await undo.click();
  await expect(page.getByRole("dialog")).toContainText("back to NixOS 26.11.1");
  await page.getByRole("dialog").getByRole("button", { name: "Undo" }).click();
  await expect(card).toContainText("Undoing the update");
  system = { ...system, last: { change: "rollback", status: "failed", log: ["error: no room"] } };
  await expect(card.getByRole("alert")).toContainText("error: no room");
  expect(asked).toEqual(["update", "rollback"]);
});
