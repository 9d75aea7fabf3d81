import { z } from "zod";
import { splitUrls } from "../../api/chain/reader/rpc-node.ts";

export function whole(min: number, max: number): z.ZodType<number> {
  const message = `Expected a whole number from ${min} to ${max}`;
  return z.string().regex(/^\d+$/, message).transform(Number).pipe(z.number().min(min, message).max(max, message));
}

export const RpcUrls = z
  .string()
  .refine(
    (list) => splitUrls(list).every((text) => /^https?:$/.test(URL.parse(text)?.protocol ?? "")),
    "Expected a URL such as https://rpc.example.com, or several with commas between them",
  );
