import type { FrameLocator, Page } from "@playwright/test";

/** The dashboard's frame of an app, once it is shown. */
export async function appFrame(page: Page, name: string): Promise<FrameLocator> {
  const element = page.locator(`iframe[data-app="${name}"]`);
  await element.waitFor();
  return element.contentFrame();
}

/** Runs `script` in the page that an app's frame has now. */
export function inFrame<T>(frame: FrameLocator, script: () => T | Promise<T>): Promise<T> {
  return frame.locator(":root").evaluate(script);
}
