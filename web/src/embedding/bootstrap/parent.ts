/**
 * Some apps look for their own globals on `window.parent`, which in a tab is the app's own window.
 * A page that frames one on the same origin can answer for it, and needs no script inside the app.
 */

const frames = new Map<HTMLIFrameElement, readonly string[]>();

/** From the first time that the app asks for one of `names`, its page is its own parent. */
export function standInAsParent(frame: HTMLIFrameElement, names: readonly string[]): () => void {
  frames.set(frame, names);
  for (const name of names.filter((name) => !(name in window))) {
    Object.defineProperty(window, name, { get: () => answer(name) });
  }
  return () => frames.delete(frame);
}

function answer(name: string): unknown {
  for (const [frame, names] of frames) {
    const page = frame.contentDocument?.defaultView;
    if (!page || page.parent !== window || !names.includes(name)) continue;
    Reflect.set(page, "parent", page);
    const value: unknown = Reflect.get(page, name);
    return typeof value === "function" ? value.bind(page) : value;
  }
  return undefined;
}
