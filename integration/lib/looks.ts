import { AxeBuilder } from "@axe-core/playwright";
import { type Page, expect } from "@playwright/test";

const WINDOWS = [
  { width: 390, height: 844 },
  { width: 1440, height: 900 },
];

/**
 * Checks what `page` shows now, in both themes and at both ends of the widths: axe finds nothing
 * serious, and nothing sticks out sideways. With `BLOUD_SCREENSHOTS`, that folder gets pictures.
 */
export async function expectPresentable(page: Page, name: string) {
  const before = page.viewportSize();
  await expect(page.getByRole("status").filter({ hasText: /^\s*Loading\s*$/ })).toHaveCount(0);
  for (const [index, colorScheme] of (["light", "dark"] as const).entries()) {
    await page.emulateMedia({ colorScheme, reducedMotion: "reduce" });
    for (const window of WINDOWS) {
      const label = `${name}-${colorScheme}-${String(window.width)}`;
      await page.setViewportSize(window);
      if (process.env.BLOUD_SCREENSHOTS) {
        await page.screenshot({ path: `${process.env.BLOUD_SCREENSHOTS}/${label}.png` });
      }
      const isTooWide = await page
        .locator("html, main, dialog")
        .evaluateAll((boxes) => boxes.some((box) => box.scrollWidth > box.clientWidth));
      expect.soft(isTooWide, `${label} scrolls sideways`).toBe(false);
      // axe is slow, so each theme and each width is put to it once.
      if (window === WINDOWS[index]) expect.soft(await violations(page), label).toEqual([]);
    }
  }
  await page.emulateMedia({ colorScheme: null, reducedMotion: null });
  if (before) await page.setViewportSize(before);
}

async function violations(page: Page): Promise<string[]> {
  // What is inside a frame is the app's own.
  const results = await new AxeBuilder({ page }).setLegacyMode().options({ iframes: false }).analyze();
  return results.violations
    .filter(({ impact }) => impact === "serious" || impact === "critical")
    .flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.html}`));
}
