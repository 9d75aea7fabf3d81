import type { AgentRow, ChainRecord } from "../../chain/index.ts";
import type { Db } from "../../core/index.ts";
import type { AgentClaim, SideMember } from "./tables.ts";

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
  /**
   * Stores who is on whose side, and has the evidence follow.
   * @param claim The id that is being claimed, and whether its true holder is taking it from those who got there first.
   */
  joinSides(tx: Db, rows: SideMember[], now: Date, claim?: { agentId: string; displaces: boolean }): Promise<void>;
  /** Told after that, in the transaction that makes or changes a claim. */
  claimed(tx: Db, claim: AgentClaim, record: ChainRecord | undefined, now: Date): Promise<void>;
  /** Told after that, if the true holder has taken the id from those who only got there first. */
  displaced(tx: Db, agentId: string, now: Date): Promise<void>;
}
