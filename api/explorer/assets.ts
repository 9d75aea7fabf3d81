import { z } from "@hono/zod-openapi";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Content, content, type Endpoint, endpoint, ok } from "../core/index.ts";

/** In the order of the cascade. They are served as one sheet. */
const STYLES = ["colours", "text", "frame", "forms", "tables", "entries", "verdict", "charts", "console", "reference"];

const ASSETS = {
  "site.css": { type: "text/css", files: STYLES.map((name) => `styles/${name}.css`) },
  "site.js": { type: "text/javascript", files: ["site.js"] },
  "reference.js": { type: "text/javascript", files: ["reference.js"] },
  "icon.svg": { type: "image/svg+xml", files: ["icon.svg"] },
};

export function assetRoute(): Endpoint {
  const read = (file: string): string => readFileSync(join(import.meta.dirname, "assets", file), "utf8");
  const texts = new Map(Object.entries(ASSETS).map(([name, { files }]) => [name, files.map(read).join("\n")]));
  return endpoint({
    operationId: "getAsset",
    method: "get",
    path: "/assets/{name}",
    summary: "The pages' style sheet, scripts and icon",
    access: "public",
    params: z.object({ name: z.enum(Object.keys(ASSETS) as (keyof typeof ASSETS)[]).describe("The file's name") }),
    replies: { 200: content(...Object.values(ASSETS).map(({ type }) => type)) },
    handle: ({ params: { name } }) => ({
      ...ok(new Content(ASSETS[name].type, texts.get(name) ?? "")),
      headers: { "cache-control": "public, max-age=300" },
    }),
  });
}
