import { z } from "@hono/zod-openapi";
import { isDid } from "../../../sdk/src/agent-id.ts";
import { type Chain, type ChainRecord, findChainRecord } from "../../chain/index.ts";
import { type Commit, type Db, harmlessly, Problem, type Reply, type Writer } from "../../core/index.ts";
import type { Recorded } from "../evidence/ledger.ts";
import { noteFirstEvidence } from "../evidence/past.ts";
import { type AgentTally, type ChainSummary, countedChain } from "../evidence/tables.ts";
import { countedPartOf, isCopied } from "../on-chain/counted.ts";
import { assess } from "./assessment.ts";
import { ScoreBand, ScoreValue } from "./schemas.ts";

export const ShortScore = z
  .object({ value: ScoreValue, level: ScoreBand, explanation: z.string() })
  .openapi("ShortScore");

export const Counts = z
  .object({
    sourceWeight: z.number().describe("What its source counts for with this agent, from 0 to 1"),
    ownSide: z.boolean().describe("If so, it can lower the agent's figures and never raise them"),
    text: z.string(),
  })
  .openapi("Counts", { description: "How a piece of evidence counts" });

export function showCounts({ evidence: { isOwnSide }, sourceWeight }: Recorded): z.infer<typeof Counts> {
  const text = isOwnSide
    ? "This is the word of the agent's own side, which can lower its figures and never raise them."
    : sourceWeight > 0
      ? `This counts with the weight ${Number(sourceWeight.toPrecision(3))}.`
      : "This is stored, and moves nothing while its source has no weight with this agent.";
  return { sourceWeight, ownSide: isOwnSide === true, text };
}

/** The score for the answer to a write. The write stands even if the index is away, so the copy then has to do. */
export type ScoreAfterWrite = (db: Db, tally: AgentTally, now: Date) => Promise<z.infer<typeof ShortScore>>;

export function scoresAfterWrites(node: Chain | undefined): ScoreAfterWrite {
  return async (db, tally, now) => {
    async function current(reader: Db): Promise<ChainSummary | null> {
      if (node) await noteFirstEvidence(reader, tally, node);
      return (await countedPartOf(reader, tally.id, tally, await findChainRecord(reader, tally.id), now)).chain;
    }
    const chain = isDid(tally.id) ? await harmlessly(db, current).catch(() => countedChain(tally)) : null;
    return shortScore(tally, chain, now);
  };
}

interface ScoredSteps<Item, Stored, Answer> {
  agentOf: (item: Item) => string;
  store: Writer<Item, Stored>;
  answer: (item: Item, stored: Stored, score: z.infer<typeof ShortScore>) => Answer;
}

/** The same for writes that share their transaction. Gives the function that commits one and answers it. */
export type ScoredWrites = <Item, Stored extends Recorded, Answer extends Reply>(
  steps: ScoredSteps<Item, Stored, Answer>,
) => (commit: Commit, item: Item) => Promise<Answer>;

export function scoredWrites(pool: Db, node: Chain | undefined): ScoredWrites {
  return <Item, Stored extends Recorded, Answer extends Reply>({
    agentOf,
    store,
    answer,
  }: ScoredSteps<Item, Stored, Answer>) => {
    const write: Writer<{ item: Item; tally?: AgentTally }, Answer> = async (tx, writes) => {
      const items = writes.map(({ item }) => item);
      // Beside the transaction, which a missing index would spoil.
      const reading = items.map((item) => findChainRecord(pool, agentOf(item)).catch(() => "away" as const));
      const [outcomes, records] = [await store(tx, items), await Promise.all(reading)];
      const answers = [];
      for (const [index, one] of writes.entries()) {
        const stored = outcomes[index] as Stored | Problem;
        if (stored instanceof Problem) answers.push(stored);
        else {
          const [tally, now] = [(one.tally = stored.tally), stored.evidence.storedAt];
          const chain = await chainPartOf(tx, tally, records[index], now);
          answers.push(answer(one.item, stored, shortScore(tally, chain, now)));
        }
      }
      return answers;
    };
    return async (commit: Commit, item: Item) => {
      const one: { item: Item; tally?: AgentTally } = { item };
      const reply = await commit(write, one);
      if (node && one.tally && isDid(one.tally.id))
        await noteFirstEvidence(pool, one.tally, node).catch(() => undefined);
      return reply;
    };
  };
}

async function chainPartOf(
  tx: Db,
  tally: AgentTally,
  record: ChainRecord | undefined | "away",
  now: Date,
): Promise<ChainSummary | null> {
  if (record === "away") return countedChain(tally);
  const current = async (reader: Db): Promise<ChainSummary | null> =>
    (await countedPartOf(reader, tally.id, tally, record, now)).chain;
  if (!record || isCopied(tally, record)) return current(tx);
  return harmlessly(tx, current).catch(() => countedChain(tally));
}

function shortScore(tally: AgentTally, chain: ChainSummary | null, now: Date): z.infer<typeof ShortScore> {
  const { score, level, explanation } = assess(tally, chain, now);
  return { value: score, level, explanation };
}
