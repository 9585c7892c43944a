import { svelte } from "@sveltejs/vite-plugin-svelte";
import { defineConfig } from "vite";
import { installer } from "./tools/installer.ts";
import { precompress } from "./tools/precompress.ts";
import { standalone } from "./tools/standalone.ts";

export default defineConfig({
  // Apps on the same origin may ask for /assets/.
  base: "/_bloud/",
  plugins: [svelte(), standalone(), installer(), precompress()],
  build: {
    // Browsers with `light-dark()`, which the design tokens are written in.
    target: ["chrome123", "firefox120", "safari17.5"],
    assetsInlineLimit: 0,
    emptyOutDir: true,
    modulePreload: { polyfill: false },
    reportCompressedSize: false,
  },
});
