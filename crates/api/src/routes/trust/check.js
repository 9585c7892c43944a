// Finds out whether this device trusts the host, by making a connection that only then succeeds.
"use strict";

const panel = document.getElementById("check");
const verdict = panel.querySelector("p");
const secure = new URL(panel.dataset.secure);

async function reaches(origin) {
  try {
    const options = { cache: "no-store", signal: AbortSignal.timeout(8000) };
    return (await fetch(new URL("/trust/check", origin), options)).ok;
  } catch {
    return false;
  }
}

async function check() {
  const isByName = location.hostname === secure.hostname;
  verdict.textContent = "Checking this device…";
  if (await reaches(secure)) {
    verdict.textContent = "This device trusts Bloud, or was told to ignore the warning.";
    // Whoever came by another way wants to read the page.
    if (isByName && location.protocol === "http:") location.replace(secure);
  } else if (isByName || (await reaches(panel.dataset.plain))) {
    verdict.textContent = "This device does not trust Bloud yet.";
  } else {
    verdict.textContent = `This device cannot find ${secure.hostname}. Is it on the same network?`;
  }
}

// An iPad tells servers that it is a Mac.
const mac = document.getElementById("macos");
if (mac.open && navigator.maxTouchPoints > 1) {
  const tablet = document.getElementById("ios");
  mac.before(tablet);
  [tablet.open, mac.open] = [true, false];
}

panel.hidden = false;
panel.querySelector("button").addEventListener("click", check);
document.addEventListener("visibilitychange", () => {
  if (!document.hidden) check();
});
check();
