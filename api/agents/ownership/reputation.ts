import type { AgentRow, ChainRecord } from "../../chain/index.ts";
import type { Db } from "../../core/index.ts";
import type { AgentClaim } from "./tables.ts";

/** When a record was registered: no later than this time, and at this place in the chain's logs. */
export interface Registration {
  time: Date;
  seniority: number;
}

/** What ownership needs to know of an id's past. The domain that keeps records builds on this one, and supplies it. */
export interface Past {
  /** Whether the id had weight, or evidence from a source with weight other than this account. */
  existed(db: Db, agentId: string, accountId: string | undefined, before: Registration | undefined): Promise<boolean>;
  /** No later than this, the chain record was registered. */
  registeredBy(db: Db, agentId: string, record: Pick<AgentRow, "seniority" | "registeredAt">, now: Date): Promise<Date>;
  /** Whether what this account or agent says counts for anything. */
  hasWeight(db: Db, sourceId: string): Promise<boolean>;
}

export interface Reputation extends Past {
  /** Completes "The agent …". Null if it is not barred. */
  barOf(db: Db, agentId: string, now: Date): Promise<string | null>;
  /** Told in the transaction that makes or changes a claim. */
  claimed(tx: Db, claim: AgentClaim, record: ChainRecord | undefined, now: Date): Promise<void>;
  /** Told after that, if the true holder has taken the id from those who only got there first. */
  displaced(tx: Db, agentId: string, now: Date): Promise<void>;
}
