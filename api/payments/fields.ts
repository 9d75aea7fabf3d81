import { z } from "@hono/zod-openapi";
import { canonicalNetwork, SOLANA } from "../../sdk/src/networks.ts";
import { hostOf } from "../agents/index.ts";
import { AgentId, invalidField } from "../core/index.ts";

const EVM_ADDRESS = /^0x[\da-f]{40}$/i;
const SOLANA_ADDRESS = /^[1-9A-HJ-NP-Za-km-z]{32,44}$/;

export const HttpUrl = z
  .url({ protocol: /^https?$/, message: "Expected an http or https URL" })
  .max(8192)
  .refine((url) => hostOf(url) !== undefined, "Its host is too long");

export const Network = z
  .string()
  .trim()
  .max(64)
  .transform((name, context) => {
    const network = canonicalNetwork(name);
    if (!network)
      context.addIssue({
        code: "custom",
        message: "Expected a CAIP-2 id such as eip155:8453, or one of x402's names such as base",
      });
    return network ?? z.NEVER;
  })
  .describe("A CAIP-2 id, or a name from x402's version 1")
  .openapi({ example: "eip155:8453" });

/** A wallet or a token, on any network. */
export const Account = z
  .string()
  .trim()
  .regex(/^[-.:\w]{1,128}$/, "Expected an address")
  .transform((text) => (EVM_ADDRESS.test(text) ? text.toLowerCase() : text));

/** The one name of a wallet: an EVM address in lower case, since one key has it on every chain, and otherwise a DID. */
export function walletNameOf(address: string, network: string | undefined, field: string): string {
  if (EVM_ADDRESS.test(address)) return address.toLowerCase();
  const home = network ?? (SOLANA_ADDRESS.test(address) ? SOLANA : undefined);
  if (home && !home.startsWith("eip155:")) return AgentId.parse(`did:pkh:${home}:${address}`);
  throw invalidField(
    field,
    `Expected 0x and 40 hex digits${network ? `, as on ${network}` : ", or else give its network"}`,
  );
}

export const isEvmWallet = (name: string): boolean => EVM_ADDRESS.test(name);

/** The origin that a URL's seller goes by. */
export function sellerAt(url: string): string {
  return `${new URL(url).protocol}//${hostOf(url)}`;
}

export const SellerName = z
  .string()
  .trim()
  .min(1)
  .max(2048)
  .transform((text, context) => {
    const [url, id] = [HttpUrl.safeParse(text).data, AgentId.safeParse(text)];
    if (url) return sellerAt(url);
    if (SOLANA_ADDRESS.test(text)) return walletNameOf(text, SOLANA, "seller");
    if (id.success && !/^https?:/i.test(text)) return id.data;
    context.addIssue({
      code: "custom",
      message: "Expected an origin such as https://api.example.com, a wallet or an agent id",
    });
    return z.NEVER;
  })
  .describe("An origin, or for payments without a URL a wallet or an agent id")
  .openapi({ example: "https://api.example.com" });
