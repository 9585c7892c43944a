import js from "@eslint/js";
import svelte from "eslint-plugin-svelte";
import { defineConfig, globalIgnores } from "eslint/config";
import typescript from "typescript-eslint";
import svelteConfig from "./svelte.config.js";

const textStaysText = "Users' text must stay text.";

export default defineConfig(
  globalIgnores(["dist", "*.js", "src/api/schema.ts"]),
  js.configs.recommended,
  typescript.configs.strictTypeChecked,
  svelte.configs.recommended,
  {
    languageOptions: { parserOptions: { projectService: true, extraFileExtensions: [".svelte"] } },
    rules: {
      // svelte-check knows the globals.
      "no-undef": "off",
      "no-restricted-properties": [
        "error",
        ...["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({
          property,
          message: textStaysText,
        })),
      ],
      "svelte/no-at-html-tags": "error",
      // The content security policy refuses a `style` attribute. Use `style:name`.
      "svelte/prefer-style-directive": "error",
      "@typescript-eslint/no-confusing-void-expression": ["error", { ignoreArrowShorthand: true }],
      "@typescript-eslint/restrict-template-expressions": ["error", { allowNumber: true }],
    },
  },
  {
    files: ["**/*.svelte", "**/*.svelte.ts"],
    languageOptions: { parserOptions: { parser: typescript.parser, svelteConfig } },
    // These take `{@render ...}` and `$bindable()` for ordinary code.
    rules: {
      "@typescript-eslint/no-confusing-void-expression": "off",
      "@typescript-eslint/no-useless-default-assignment": "off",
      "no-useless-assignment": "off",
    },
  },
);
