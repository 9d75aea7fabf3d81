import type { VerdictLevel } from "../../../sdk/src/enums.ts";

const DOLLAR = 1_000_000;

export interface Price {
  network: string;
  asset: string;
  decimals: number;
  /** Of one whole token. */
  price: number;
}

/** An account's spending policy. Amounts are in millionths of a dollar. */
export interface Policy {
  newSeller: number;
  goodSeller: number;
  riskPerDay: number;
  perDay: number;
  shareOutcomes: boolean;
  applyToPreflight: boolean;
  minVerdict: VerdictLevel | null;
  prices: Price[];
  sellerLimits: { seller: string; limit: number }[];
}

export const DEFAULT_POLICY: Policy = {
  newSeller: DOLLAR,
  goodSeller: 20 * DOLLAR,
  riskPerDay: 25 * DOLLAR,
  perDay: 100 * DOLLAR,
  shareOutcomes: false,
  applyToPreflight: false,
  minVerdict: null,
  prices: [],
  sellerLimits: [],
};

/** The limit that a person has set for this seller, if any. */
export function ownLimitOf({ sellerLimits }: Policy, seller: string): number | undefined {
  return sellerLimits.find((one) => one.seller === seller)?.limit;
}
