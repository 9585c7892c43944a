import { join } from "node:path";
import { svelte } from "@sveltejs/vite-plugin-svelte";
import { build, type Plugin, type ResolvedConfig } from "vite";

/**
 * Builds the installer's page into `installer/`. It has a build of its own, so that the components
 * it borrows are not split off from the dashboard's first script.
 */
export function installer(): Plugin {
  let config: ResolvedConfig;
  return {
    name: "installer",
    apply: "build",
    configResolved(resolved) {
      config = resolved;
    },
    async generateBundle() {
      const { target, assetsInlineLimit, modulePreload } = config.build;
      const built = await build({
        root: join(config.root, "src/installer"),
        configFile: false,
        logLevel: "warn",
        publicDir: config.publicDir,
        plugins: [svelte({ configFile: join(config.root, "svelte.config.js") })],
        build: { target, assetsInlineLimit, modulePreload, write: false },
      });
      const [bundle] = [built].flat();
      if (!bundle || !("output" in bundle)) return this.error("the installer gave no page");
      for (const file of bundle.output) {
        const source = file.type === "chunk" ? file.code : file.source;
        this.emitFile({ type: "asset", fileName: `installer/${file.fileName}`, source });
      }
    },
  };
}
