import type { ChainRecord } from "../../chain/index.ts";
import type { Db } from "../../core/index.ts";
import type { AgentClaim } from "./tables.ts";

/** What ownership needs to know of an id's record. The domain that keeps records builds on this one, and supplies it. */
export interface Reputation {
  /** Whether the id had weight, or evidence from others than this account. */
  existed(db: Db, agentId: string, accountId: string, before: Date | undefined): Promise<boolean>;
  /** No later than this, the chain record was registered. */
  registeredBy(db: Db, agentId: string, record: ChainRecord, now: Date): Promise<Date>;
  /** Completes "The agent …". Null if it is not barred. */
  barOf(db: Db, agentId: string, now: Date): Promise<string | null>;
  /** Told in the transaction that makes or changes a claim. */
  claimed(tx: Db, claim: AgentClaim, record: ChainRecord | undefined, now: Date): Promise<void>;
}
