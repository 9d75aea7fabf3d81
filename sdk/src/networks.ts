/** The names that version 1 of x402 has for EVM networks, with their chain ids. */
export const EVM_CHAIN_IDS: ReadonlyMap<string, number> = new Map(
  Object.entries({
    ...{ ethereum: 1, sepolia: 11_155_111, base: 8453, "base-sepolia": 84_532, polygon: 137, "polygon-amoy": 80_002 },
    ...{ avalanche: 43_114, "avalanche-fuji": 43_113, abstract: 2741, "abstract-testnet": 11_124 },
    ...{ sei: 1329, "sei-testnet": 1328, monad: 143, "monad-testnet": 10_143, stable: 988, "stable-testnet": 2201 },
    ...{ iotex: 4689, peaq: 3338, story: 1514, educhain: 41_923, megaeth: 4326, celo: 42_220, flare: 14 },
    "skale-base-sepolia": 324_705_682,
  }),
);

export const SOLANA = "solana:5eykt4UsFv8P8NJdTREpY1vzqKqZKvdp";

const NAMED = new Map([
  ...[...EVM_CHAIN_IDS].map(([name, id]) => [name, `eip155:${id}`] as const),
  ["solana", SOLANA],
  ["solana-devnet", "solana:EtWTRABZaYq6iMfeYKouRu166VU2xqa1"],
  ["solana-testnet", "solana:4uhcVJyU9pJkvQyS88uRDiswHXSCkY3z"],
]);

/** A network's one name, which is its CAIP-2 id. Undefined if this is neither that nor a name from x402's version 1. */
export function canonicalNetwork(name: string): string | undefined {
  const [, namespace, reference = ""] = /^([-a-z\d]{3,8}):([-\w]{1,32})$/i.exec(name) ?? [];
  if (namespace === undefined) return NAMED.get(name.toLowerCase());
  const id = `${namespace.toLowerCase()}:${reference}`;
  return id.startsWith("eip155:") && !/^[1-9]\d{0,14}$/.test(reference) ? undefined : id;
}
