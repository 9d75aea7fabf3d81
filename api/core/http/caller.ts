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
  /** In a write, this and `staff` are set only where the audit log will hear of it. */
  isAdmin: boolean;
  isReporter: boolean;
  /** Whether its evidence counts in full until the admin says otherwise. */
  startsAsAnchor: boolean;
  /** Set for a key that can only pay. */
  payKey?: PayKey;
  /** Set for `ADMIN_API_KEY` and for the keys of staff. They all belong to the admin's account. */
  staff?: Staff;
}

export const ROLES = ["admin", "moderator"] as const;
export type Role = (typeof ROLES)[number];

export interface Staff {
  /** It stays the same when the key is rotated. */
  id: string;
  name: string;
  role: Role;
}

export interface PayKey {
  /** The id of the first key of its line. Its payments and its spending pass on with a rotation. */
  lineId: string;
  name: string;
  /** In millionths of a dollar. */
  perDay: number | null;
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
