import { z } from "@hono/zod-openapi";
import { canonicalNetwork, SOLANA } from "../../sdk/src/networks.ts";
import { hostOf } from "../agents/index.ts";
import { accountIn, AgentId, EVM_ADDRESS, invalidField, SOLANA_ADDRESS, walletNamed } from "../core/index.ts";

/** What CAIP-19 has between the network and the address, such as /erc20: or /token: */
const CAIP_19_KIND = /\/[-a-z\d]{3,8}:/i;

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
  .regex(/^[-.:/@\w]{1,200}$/, "Expected an address")
  .transform((text) => (EVM_ADDRESS.test(text) ? text.toLowerCase() : text));

/** {@link walletNamed}, for a field of a request. */
export function walletNameOf(address: string, network: string | undefined, field: string): string {
  const name = AgentId.safeParse(walletNamed(address, network)).data;
  const named = accountIn(address)?.network;
  if (named && network && named.split(":")[0] !== network.split(":")[0])
    throw invalidField(field, `It is a wallet of ${named}, and the network is ${network}`);
  if (name) return name;
  const home = named ?? network;
  throw invalidField(field, `Expected 0x and 40 hex digits${home ? `, as on ${home}` : ", or else give its network"}`);
}

/** A token by its address, or by a CAIP name, which has the network too. */
export function tokenOf(asset: string, given: string | undefined, field: string): { network: string; asset: string } {
  const { network = given, address = asset } = accountIn(asset.replace(CAIP_19_KIND, ":")) ?? {};
  if (network === undefined) throw invalidField("network", "A token is named by its network and its asset");
  if (given !== undefined && given !== network)
    throw invalidField(field, `It is a token of ${network}, and the network is ${given}`);
  walletNameOf(address, network, field);
  return { network, asset: EVM_ADDRESS.test(address) ? address.toLowerCase() : address };
}

/** The name of a seller that has no URL. All CAIP names of one wallet are one seller. */
export function sellerNamed(id: string): string {
  return (/^(did:pkh|eip155|solana):/i.test(id) && walletNamed(id)) || id;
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
    if (id.success && !/^https?:/i.test(text))
      return sellerNamed(/^solana:/i.test(text) && accountIn(text) ? text : id.data);
    context.addIssue({
      code: "custom",
      message: "Expected an origin such as https://api.example.com, a wallet or an agent id",
    });
    return z.NEVER;
  })
  .describe("An origin, or for payments without a URL a wallet or an agent id")
  .openapi({ example: "https://api.example.com" });
