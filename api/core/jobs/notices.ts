import type { Db } from "../database/database.ts";

export const NOTICE_TYPES = [
  "score.dropped",
  "agent.incident",
  "agent.promoted",
  "agent.demoted",
  "agent.state_changed",
  "attestation.added",
  "attestation.revoked",
  "tier.changed",
  "agent.quarantined",
  "agent.banned",
  "agent.reactivated",
  "verdict.changed",
  "payment.review",
  "payment.lost",
] as const;

export type NoticeType = (typeof NOTICE_TYPES)[number];

/** Something that happened to an agent, which those who watch it may want to hear of. */
export interface Notice {
  type: NoticeType;
  agentId: string;
  /** The decayed score before and after, if this is what changed it. */
  scores?: { previousScore: number; score: number };
  details?: Record<string, unknown>;
  /** The one account that may hear of it. */
  onlyFor?: string;
  /** It is that account's own news, so it hears of it whichever agents it watches. */
  isAccountsOwn?: true;
}

/** Passes notices on, exactly if `tx` commits. It lets features tell webhooks without depending on them. */
export type Announce = (tx: Db, notices: Notice[], now: Date) => Promise<void>;
