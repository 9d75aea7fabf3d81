// What an account's word counts for.
import { z } from "@hono/zod-openapi";
import type { Db } from "../core/index.ts";
import { ADMIN_ACCOUNT_ID } from "./accounts.ts";
import type { AccountRow } from "./tables.ts";

export interface Weight {
  weight: number;
  anchor: boolean;
}

/** The domain that keeps weights builds on this one, and supplies it. */
export interface AccountWeights {
  /** By account id, for those that have given evidence or been given a weight. */
  of(db: Db, accountIds: string[]): Promise<Map<string, Weight>>;
  /** A weight of null makes it an ordinary source. Undefined leaves a thing as it is. */
  change(tx: Db, accountId: string, to: { weight?: number | null; impartial?: boolean }, now: Date): Promise<void>;
  /** After the commit. Returns once the figures of the agents that it spoke of have followed. */
  applyChanges(): Promise<void>;
}

export const WORD_INPUT = {
  weight: z
    .number()
    .min(0)
    .max(1)
    .nullable()
    .optional()
    .describe("What its evidence counts for, as an anchor. A new account has 1. With null it must earn its weight."),
  impartial: z
    .boolean()
    .optional()
    .describe("Whether its word also counts for the agents that it owns, as for a platform that hosts others' agents"),
};

export const Word = z.object({
  weight: z.number().describe("What its evidence counts for, from 0 to 1"),
  anchor: z.boolean().describe("If not, its weight is earned from anchors"),
  impartial: z.boolean().describe("Whether it is nobody's own side"),
  word: z.string().describe("The last three in a sentence"),
});

export function showWord(row: AccountRow, known: Weight | undefined): z.infer<typeof Word> {
  const { weight, anchor } = known ?? { weight: row.signedUp ? 0 : 1, anchor: !row.signedUp };
  const impartial = row.isImpartial || row.id === ADMIN_ACCOUNT_ID;
  const counts = anchor
    ? `It is an anchor, so its word counts ${weight === 1 ? "in full" : weight === 0 ? "for nothing" : `with the weight ${weight}`}`
    : `It is no anchor, so its word counts with the weight that it earns, which is now ${weight}`;
  const ofItsOwn = impartial
    ? ", also about the agents that it owns."
    : ". About its own agents, it can lower the figures and never raise them.";
  return { weight, anchor, impartial, word: counts + (anchor && weight === 0 ? "." : ofItsOwn) };
}
