import { SOLANA } from "../../../sdk/src/networks.ts";
import type { Policy, Price } from "./policy.ts";

/** The dollar tokens that x402's own packages list, on main networks only. A test network's tokens are worth nothing. */
const DOLLAR_TOKENS: [network: string, asset: string, decimals: number][] = [
  ["eip155:1", "0xa0b86991c6218b36c1d19d4a2e9eb0ce3606eb48", 6], // USDC
  ["eip155:14", "0xe7cd86e13ac4309349f30b3435a9d337750fc82d", 6], // USDT0
  ["eip155:50", "0xfa2958cb79b0491cc627c1557f441ef849ca8eb1", 6], // USDC
  ["eip155:137", "0x3c499c542cef5e3811e1192ce70d8cc03d5c3359", 6], // USDC
  ["eip155:143", "0x754704bc059f8c67012fed69bc8a327a5aafb603", 6], // USDC
  ["eip155:988", "0x779ded0c9e1022225f8e0630b35a9b54be713736", 6], // USDT0
  ["eip155:1329", "0xe15fc38f6d8c56af07bbcbe3baf5708a2bf42392", 6], // USDC
  ["eip155:4326", "0xfafddbb3fc7688494971a79cc65dca3ef82079e7", 18], // MegaUSD
  ["eip155:5042", "0x3600000000000000000000000000000000000000", 6], // USDC
  ["eip155:8453", "0x833589fcd6edb6e08f4c7c32d4f71b54bda02913", 6], // USDC
  ["eip155:31612", "0xdd468a1ddc392dcdbef6db6e34e89aa338f9f186", 18], // mUSD
  ["eip155:36900", "0x9cb8142aebbcdc60af7c97af897a67a8f3ca71c2", 6], // USDC.e
  ["eip155:38833", "0xa5b8bf902b2844da17d4506cc827f7f1681735e7", 6], // USDC
  ["eip155:42161", "0xaf88d065e77c8cc2239327c5edb3a432268e5831", 6], // USDC
  ["eip155:42220", "0xceba9300f2b948710d2653dd7b07f33a8b32118c", 6], // USDC
  ["eip155:42220", "0x48065fbbe25f71c9282ddf5e1cd6d6a887483d5e", 6], // USDT
  ["eip155:42220", "0xd2ab3c9a02dbbab236bfec45d1d755df4267f771", 6], // USAT
  ["eip155:43114", "0xb97ef9ef8734c71904d8002f8b6bc66dd9c48a6e", 6], // USDC
  ["eip155:190415", "0x401ecb1d350407f13ba348573e5630b83638e30d", 6], // USDC.e
  ["eip155:723487", "0x33ad9e4bd16b69b5bfded37d8b5d9ff9aba014fb", 6], // SBC
  [SOLANA, "EPjFWdd5AufqSSqeM2qN1xzybapC8G4wEGGkZwyTDt1v", 6], // USDC
  [SOLANA, "Es9vMFrzaCERmJfrF4H2FYD4KCoNkY11McCe8BenwNYB", 6], // USDT
  [SOLANA, "2u1tszSeqZ3qBWF3uNGPFc8TzMk2tdiwknnRMWGWjGWH", 6], // USDG
  [SOLANA, "2b1kV6DkPAnxd5ixfnxCpjxmKwqjjaYmCZfHsFu24GXo", 6], // PYUSD
  [SOLANA, "CASHx9KJUStyftLFWGvEVf59SGeG9sh5FfcnZMVPCASH", 6], // CASH
];

export const KNOWN_PRICES: Price[] = DOLLAR_TOKENS.map(([network, asset, decimals]) => ({
  network,
  asset,
  decimals,
  price: 1_000_000,
}));

export function priceOf({ prices }: Policy, token: Record<"network" | "asset", string | null>): Price | undefined {
  const isIt = ({ network, asset }: Price): boolean => network === token.network && asset === token.asset;
  return prices.find(isIt) ?? KNOWN_PRICES.find(isIt);
}

/** Rounded up, so that no payment is too small to count. */
export function worthOf(units: bigint, { decimals, price }: Price): number {
  const whole = 10n ** BigInt(decimals);
  return Number((units * BigInt(price) + whole - 1n) / whole);
}
