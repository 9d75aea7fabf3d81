import type { Reputation } from "../agents/index.ts";
import { type Announce, only } from "../core/index.ts";
import { past } from "./evidence/past.ts";
import { TallyEdit } from "./evidence/tally-edit.ts";
import type { Upkeep } from "./evidence/upkeep.ts";
import { copyRecords } from "./on-chain/copy.ts";
import { readFacts } from "./on-chain/facts.ts";
import { forgiveFormerOwners } from "./standing/forgive.ts";
import type { Standings } from "./standing/standings.ts";
import { judge } from "./verdict/judge.ts";

/** Answers what ownership asks of an id's record, and follows a change of owner. */
export function reputationOf(standings: Standings, upkeep: Upkeep, announce: Announce): Reputation {
  return {
    ...past,
    barOf: async (db, agentId, now) => (await judge(db, agentId, now)).barred,
    joinSides: upkeep.joinSides,

    async claimed(tx, claim, record, now) {
      const edit = await TallyEdit.open(tx, [claim.agentId], now);
      const tally = only(edit.tallies);
      const [facts] = record ? await readFacts(tx, [record.id]) : [];
      if (facts && facts.stamp === tally.chainStamp)
        await copyRecords(edit, [facts], new Map([[claim.agentId, claim]]));
      // The copy is of another state of the record. Reads go by the index until the follower has made a new one.
      else tally.chainStamp = null;
      await edit.save(announce);
    },

    async displaced(tx, agentId, now) {
      const edit = await TallyEdit.open(tx, [agentId], now);
      await forgiveFormerOwners(edit, standings, { hasSameKeys: false });
      await edit.save(announce);
    },
  };
}
