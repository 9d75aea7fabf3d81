import { z } from "zod";
import type { Wait } from "../../api/chain/reader/rhythm.ts";
import { splitUrls } from "../../api/chain/reader/rpc-node.ts";

export function whole(min: number, max: number): z.ZodType<number> {
  const message = `Expected a whole number from ${min} to ${max}`;
  return z.string().regex(/^\d+$/, message).transform(Number).pipe(z.number().min(min, message).max(max, message));
}

const MOST_CONFIRMATIONS = { blocks: 100_000, ms: 6 * 3_600_000 };

/** A number of blocks, or a time such as `30s` or `5m`. */
export const Confirmations: z.ZodType<Wait> = z
  .string()
  .transform((text) => {
    const [, count = NaN, unit] = /^(\d+)(s|m)?$/i.exec(text) ?? [];
    return unit
      ? { blocks: 0, ms: Number(count) * (/s/i.test(unit) ? 1000 : 60_000) }
      : { blocks: Number(count), ms: 0 };
  })
  .refine(
    ({ blocks, ms }) => blocks <= MOST_CONFIRMATIONS.blocks && ms <= MOST_CONFIRMATIONS.ms,
    "Expected a time such as 30s or 5m, up to 360m, or a whole number of blocks up to 100000",
  );

export const RpcUrls = z
  .string()
  .refine(
    (list) => splitUrls(list).every((text) => /^https?:$/.test(URL.parse(text)?.protocol ?? "")),
    "Expected a URL such as https://rpc.example.com, or several with commas between them",
  );
