import { readdir } from "node:fs/promises";
import { join } from "node:path";
import { build, type Plugin, type ResolvedConfig } from "vite";

const SOURCES = "src/embedding/scripts";

/**
 * Builds each script that runs outside the dashboard's own page into `scripts/NAME.js`: one classic
 * script with no imports, under a name that the agent and installed service workers can count on.
 */
export function standalone(): Plugin {
  let config: ResolvedConfig;
  return {
    name: "standalone",
    apply: "build",
    configResolved(resolved) {
      config = resolved;
    },
    async generateBundle() {
      const folder = join(config.root, SOURCES);
      for (const file of await readdir(folder)) {
        const lib = { entry: join(folder, file), formats: ["iife" as const], name: "unused" };
        const built = await build({
          configFile: false,
          logLevel: "warn",
          publicDir: false,
          build: { lib, target: config.build.target, write: false },
        });
        const [bundle] = [built].flat();
        if (!bundle || !("output" in bundle)) return this.error(`${file} gave no script`);
        const fileName = `scripts/${file.replace(/\.ts$/, ".js")}`;
        this.emitFile({ type: "asset", fileName, source: bundle.output[0].code });
      }
    },
  };
}
