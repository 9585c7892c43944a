import { expectPresentable } from "../lib/looks";
import { PASSWORD } from "../lib/people";
import { criticalErrors, expect, test } from "../lib/test";

const COMPOSE = `services:
  leaflet:
    image: busybox:1.37.0
    command: httpd -f -p 8000 -h /www
    ports: ["8000:8000", "9000:9000"]
    volumes: ["./www:/www"]
    logging: {driver: syslog}
`;

test("a pasted Compose file becomes an app that the owner can change", async ({ page, api, resourceErrors }) => {
  await api.send("POST", "/auth/confirm", { password: PASSWORD });
  await page.goto("/catalog");
  await page.getByRole("link", { name: "Import an app" }).click();
  const [text, check] = [page.getByRole("textbox", { name: "Compose file" }), page.getByRole("button", { name: "Check" })];

  await text.fill(`${COMPOSE}    privileged: true\n`);
  await check.click();
  await expect(page.getByRole("alert")).toContainText("no privileged container");

  await text.fill(COMPOSE);
  await check.click();
  await page.getByLabel("Web page").selectOption("leaflet:8000");
  await check.click();
  await expect(page.getByText("output goes to the journal")).toBeVisible();
  await expectPresentable(page, "import");
  await page.getByRole("button", { name: "Add to the catalog" }).click();
  await expect(page.getByText("It opens port 9000 to other machines.")).toBeVisible();
  await expect(page.getByRole("region", { name: "Notes from its import" })).toContainText("journal");

  await page.getByRole("button", { name: "Edit" }).click();
  await page.getByRole("dialog").getByRole("textbox").fill("existingData: {www: /srv}");
  await page.getByRole("dialog").getByRole("button", { name: "Save" }).click();
  await expect(page.getByText("It can change /srv on the host.")).toBeVisible();
  expect(criticalErrors(resourceErrors)).toEqual([]);

  await page.getByRole("button", { name: "Remove from the catalog" }).click();
  await page.getByRole("dialog").getByRole("button", { name: "Remove" }).click();
  await expect(page.getByRole("heading", { name: "Catalog", exact: true })).toBeVisible();
  await expect(page.getByRole("link").filter({ hasText: "Leaflet" })).toHaveCount(0);
});
