import type { Payment } from "../tables.ts";

/** What a payment adds to its seller's sums, and to its account's last 24 hours. */
export type Effect = Record<"open" | "delivered" | "lost" | "spent" | "atRisk", number>;

const NONE: Effect = { open: 0, delivered: 0, lost: 0, spent: 0, atRisk: 0 };

/** Only the chain can show that a payment cost less than was held. The seller's word lowers only what it earns. */
export function effectOf({ status, amount, settled, reported, covered, isCharged }: Payment): Effect {
  const spent = settled ?? amount ?? 0;
  const atRisk = Math.max(0, spent - covered);
  if (status === "open") return { ...NONE, open: spent, spent, atRisk };
  if (status === "lost" || status === "unconfirmed") return { ...NONE, lost: spent, spent, atRisk };
  return status === "delivered" && isCharged ? { ...NONE, delivered: Math.min(spent, reported ?? spent), spent } : NONE;
}
