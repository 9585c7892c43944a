import { expect, needsPublishedImage, test } from "../../integration/lib/app-test";
import { OWNER } from "../../integration/lib/people";

test.describe("jellyseerr", () => {
  needsPublishedImage("Seerr");

  test("is set up, and takes Bloud's password", async ({ openApp }) => {
    const frame = await openApp();
    await frame.locator("#username").fill(OWNER.username);
    await frame.locator("#password").fill(OWNER.password);
    await frame.locator("form button[type=submit]").click();
    await expect(frame.getByTestId("user-menu")).toBeVisible();
  });
});
