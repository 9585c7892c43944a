/**
 * Runs in the page that the agent gives a frame which has left its app's prefix, by a link, a
 * redirect or a sign-in's callback. The frame's element, or one around it, says whose it is.
 */
import { pathOf } from "../paths.ts";

function prefixAround(view: Window): string | undefined {
  const element = view.frameElement;
  return element ? (element.getAttribute("data-prefix") ?? prefixAround(view.parent)) : undefined;
}

const prefix = prefixAround(window);
if (prefix) location.replace(prefix + pathOf(location));
else document.body.hidden = false;
