import type { Policy } from "./tables.ts";

/** A star right after a verb would let `read*` cover `readjust_balance`. */
const formsOf = (verb: string): string[] => [verb, `${verb}_*`, `${verb}.*`, `*.${verb}`];
/** Here a name that covers too much errs on the safe side. */
const wideFormsOf = (verb: string): string[] => [`${verb}*`, `*${verb}`];

const BY_TIER = [
  ["get", "list", "read", "search"].flatMap(formsOf),
  ["create", "send", "update", "write"].flatMap(formsOf),
  ["*"],
  ["admin", "delete", "pay", "transfer"].flatMap(wideFormsOf),
];

/** Reads for anyone, basic actions for tier 1, most for tier 2, and all for tier 3. */
export const STARTER_POLICIES: Policy[] = BY_TIER.flatMap((actions, requiredTier) =>
  actions.map((action) => ({
    action,
    requiredTier,
    requiredScore: null,
    requiredAutonomy: null,
    minVerdict: requiredTier === 0 ? null : "unknown",
  })),
);
