import type { FrameLocator, Page } from "@playwright/test";

/** The dashboard's frame of an app, once it is shown. */
export async function appFrame(page: Page, name: string): Promise<FrameLocator> {
  const element = page.locator(`iframe[data-app="${name}"]`);
  await element.waitFor();
  return element.contentFrame();
}
