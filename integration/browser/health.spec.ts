import { expect, test } from "@playwright/test";

test("the agent answers a browser through the proxy", async ({ page }) => {
  const response = await page.goto("/api/health");
  expect(response?.status()).toBe(200);
  expect(await response?.json()).toMatchObject({ status: "ok" });
});
