import type { Address } from "viem";
import { z } from "zod";
import type { Wait } from "../../api/chain/reader/rhythm.ts";
import { EthAddress } from "../../api/core/http/fields.ts";
import { EVM_CHAIN_IDS } from "../../sdk/src/networks.ts";
import { Confirmations, RpcUrls, whole } from "./values.ts";

/** The registries have these addresses on every mainnet. */
export const MAINNET_REGISTRIES = {
  identity: "0x8004A169FB4a3325136EB29fA0ceB6D2e539a432",
  reputation: "0x8004BAa17C55a88189AE136b182e5fdA19dE9b63",
} as const;

/** The start blocks are those of Agent0's subgraph (github.com/agent0lab/subgraph, config/networks), rounded down. */
export const PRESETS = [
  { name: "ethereum", chainId: 1, startBlock: 24_339_000, confirmations: { blocks: 12, ms: 24_000 }, slotSeconds: 12 },
  { name: "base", chainId: 8453, startBlock: 41_663_000, confirmations: { blocks: 10, ms: 20_000 }, slotSeconds: 2 },
] as const;

const OPTIONS = {
  id: whole(1, 2 ** 48),
  start: whole(0, 2 ** 33),
  confirmations: Confirmations,
  identity: EthAddress,
  reputation: EthAddress,
};
const Options = z.object(OPTIONS).partial();

export interface NamedChain {
  name: string;
  rpcUrl: string;
  chainId: number;
  identity: Address;
  reputation: Address | undefined;
  startBlock: number;
  /** Undefined unless the entry gives them. */
  confirmations: Wait | undefined;
}

interface Entry {
  name: string;
  rpcUrl: string;
  options: Record<string, string>;
}

class Fault extends Error {}

/** `name=URL`, each followed by its `option=value`s. No message quotes a value, since a URL may hold a key. */
function chainList(idOf: (name: string) => number | undefined, known: string): z.ZodType<NamedChain[]> {
  return z.string().transform((text, context) => {
    try {
      const chains = entriesIn(text).map((entry) => chainOf(entry, idOf(entry.name), known));
      const repeat = chains.find(({ chainId }, at) => chains.findIndex((other) => other.chainId === chainId) < at);
      if (repeat) throw new Fault(`Chain ${repeat.chainId} is given twice. Put commas between the URLs of one chain`);
      return chains;
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      context.addIssue({ code: "custom", message: error.message });
      return z.NEVER;
    }
  });
}

export const Erc8004Chains = chainList(
  (name) => PRESETS.find((one) => one.name === name)?.chainId,
  PRESETS.map((one) => one.name).join(" and "),
);
export const PaymentChains = chainList((name) => EVM_CHAIN_IDS.get(name), "x402's networks, such as base and polygon,");

function entriesIn(text: string): Entry[] {
  const entries: Entry[] = [];
  // A comma may also stand between two chains, and a space after one between two URLs.
  const words = text.replace(/,\s+(?=[a-z]+:\/\/)/gi, ",").split(/[,;]?\s+|[,;](?=[\w-]+=[a-z]+:\/\/)/i);
  for (const word of words) {
    const [, key, value = ""] = /^([a-z][\w-]{0,31})=(.+)$/i.exec(word) ?? [];
    const [name, last] = [key?.toLowerCase(), entries.at(-1)];
    if (name === undefined || (Object.hasOwn(OPTIONS, name) && !last))
      throw new Fault("Expected a chain's name and its URL, such as base=https://rpc.example.com");
    if (last && Object.hasOwn(OPTIONS, name)) last.options[name] = value;
    else entries.push({ name, rpcUrl: value, options: {} });
  }
  return entries;
}

function chainOf({ name, rpcUrl, options }: Entry, knownId: number | undefined, known: string): NamedChain {
  const preset = PRESETS.find((one) => one.name === name);
  if (!RpcUrls.safeParse(rpcUrl).success) {
    const other = knownId ? "" : `, or else one of the options ${Object.keys(OPTIONS).join(", ")}`;
    throw new Fault(`${name}: Expected a URL such as https://rpc.example.com${other}`);
  }
  const parsed = Options.safeParse(options);
  const [issue] = parsed.error?.issues ?? [];
  if (!parsed.success) throw new Fault(`${name}: ${String(issue?.path[0])}: ${issue?.message}`);

  const { id: chainId = knownId, start, confirmations, identity, reputation } = parsed.data;
  if (chainId === undefined) {
    throw new Fault(
      `${name}: Only ${known} are known by name. For another chain add its id, as in "${name}=URL id=137"`,
    );
  }
  if (knownId && chainId !== knownId) throw new Fault(`${name}: Its id is ${knownId}. Use another name`);
  // The usual Reputation registry speaks only of the usual Identity registry's tokens.
  const registries = identity ? { identity, reputation } : { ...MAINNET_REGISTRIES, ...(reputation && { reputation }) };
  return { name, rpcUrl, chainId, ...registries, startBlock: start ?? preset?.startBlock ?? 0, confirmations };
}
