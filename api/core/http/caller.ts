export interface Limits {
  maxAgents: number;
  maxEventsPerMonth: number;
  maxChecksPerMonth: number;
  /** A minute. */
  eventWrites: number;
  /** A minute. */
  scoreReads: number;
}

/** The account behind an API key. */
export interface Caller {
  accountId: string;
  keyId: string;
  plan: "free" | "starter" | "pro";
  limits: Limits;
  isAdmin: boolean;
  isReporter: boolean;
  /** Whether its evidence counts in full until the admin says otherwise. */
  startsAsAnchor: boolean;
}

/** An agent whose signature on the request is good. */
export interface Signer {
  agentId: string;
  /** The account that has its claim. */
  ownerId: string;
  keyId: string;
  requestsAMinute: number;
}

/** Whoever can give an opinion. */
export type Speaker = Caller | Signer;

export function isAccount(speaker: Speaker): speaker is Caller {
  return "accountId" in speaker;
}
