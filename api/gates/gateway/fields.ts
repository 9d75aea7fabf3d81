import { z } from "@hono/zod-openapi";

const name = z.string().trim().min(1).max(200);

export const Action = name
  .refine((text) => !text.includes("*"), "Only a policy's name can hold a star")
  .openapi({ example: "files.read" });
export const ActionPattern = name
  .refine((text) => /^(\*[^*]*|[^*]*\*?)$/.test(text), "A name can have one star, first or last")
  .openapi({ example: "files.*" });
export const Tier = z.int().min(0).max(3);
export const Share = z.number().min(0).max(1);
export const Weights = z.object({ identity: Share, config: Share, behavior: Share });
