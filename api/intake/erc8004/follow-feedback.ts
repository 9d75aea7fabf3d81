import type { TallyEdit } from "../../trust/index.ts";
import { EvidenceSync } from "./evidence.ts";
import { distinctPairs, type Doubted, inVotes, type Move, type Pair, recounted, type Rules } from "./feedback-log.ts";
import { countMoves } from "./reviews/counts.ts";
import type { NewLog, TokenAgent } from "./tables.ts";

export interface FeedbackChange {
  /** Those that come or go. */
  logs: NewLog[];
  doubted: Doubted;
  /** Makes them come or go. */
  move: () => Promise<Move[]>;
}

/**
 * Makes the counts and the evidence follow a change of the logs, with work that goes by the change and not by what was
 * said before. Gives, by agent key, by how many the scored feedbacks have grown.
 */
export async function followFeedback(
  edit: TallyEdit,
  rules: Rules,
  { logs, doubted, move }: FeedbackChange,
): Promise<Map<string, number>> {
  const { tx } = edit;
  const sync = new EvidenceSync(edit, rules);
  const voters = logs.flatMap(({ agentKey, address, facts }) => {
    const isScaled = facts.name === "NewFeedback" && rules.scales.some(({ tag }) => tag === facts.tag1);
    return address && (isScaled || facts.name === "FeedbackRevoked") ? { agentKey, address } : [];
  });
  await sync.take((await inVotes(tx, distinctPairs(voters), rules.scales)).map((after) => ({ after })));

  async function take(moves: Move[]): Promise<void> {
    await countMoves(tx, moves);
    await sync.take(moves);
  }
  await take(await move());
  for await (const moves of recounted(tx, doubted, rules)) await take(moves);
  return sync.finish();
}

/** The feedback that these logs bear on: what they revoke, and all from whoever joins or leaves an agent's own side. */
export function doubtedBy(logs: NewLog[], before: Map<string, TokenAgent>, rules: Rules): Omit<Doubted, "agentKeys"> {
  const single = logs.flatMap(({ agentKey, address, facts }) =>
    address && facts.name === "FeedbackRevoked" ? { agentKey, address, index: facts.index } : [],
  );
  const pairs = logs.flatMap(({ agentKey, address, isFeedback, facts }): Pair[] => {
    const stored = before.get(agentKey);
    if (!stored || isFeedback || facts.name === "URIUpdated") return [];
    const { owner, wallet } = rules.identityOf(agentKey);
    const parties = [
      address,
      facts.name === "Transfer" ? facts.from : null,
      stored.owner,
      stored.wallet,
      owner,
      wallet,
    ];
    return parties.flatMap((party) => (party ? { agentKey, address: party } : []));
  });
  return { single, pairs: distinctPairs(pairs) };
}
