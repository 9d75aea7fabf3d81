import js from "@eslint/js";
import { defineConfig, globalIgnores } from "eslint/config";
import tseslint from "typescript-eslint";

export default defineConfig(
  globalIgnores([
    "artifacts",
    "cache",
    "data",
    "python",
    "**/.venv",
    "contracts/dist",
    "sdk/dist",
    "indexer/.ponder",
    "indexer/ponder-env.d.ts",
    "**/openapi.generated.ts",
  ]),
  js.configs.recommended,
  {
    files: ["**/*.js"],
    languageOptions: { globals: { process: "readonly", console: "readonly", setInterval: "readonly" } },
  },
  {
    files: ["**/*.ts", "**/*.tsx"],
    ignores: ["test/**"],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { project: "./tsconfig.json", tsconfigRootDir: import.meta.dirname } },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/no-unused-vars": ["error", { ignoreRestSiblings: true }],
    },
  },
  {
    files: ["test/**/*.{ts,mts}"],
    extends: [tseslint.configs.recommended],
    rules: { "@typescript-eslint/no-unused-vars": ["error", { ignoreRestSiblings: true }] },
  },
  {
    files: ["api/explorer/assets/*.js"],
    languageOptions: {
      globals: {
        document: "readonly",
        location: "readonly",
        window: "readonly",
        fetch: "readonly",
        URLSearchParams: "readonly",
      },
    },
  },
);
