import { type SQL, sql } from "drizzle-orm";
import {
  bigserial,
  boolean,
  doublePrecision,
  index,
  integer,
  jsonb,
  primaryKey,
  text,
  timestamp,
  uniqueIndex,
  uuid,
} from "drizzle-orm/pg-core";
import type { VerdictLevel } from "../../../sdk/src/enums.ts";
import type { Attribution } from "../../agents/index.ts";
import { app, TIME } from "../../core/index.ts";
import type { ActionOutcomes, DatedOutcomes, OutcomeParts } from "../reliability/outcomes.ts";

export const KINDS = ["positive", "neutral", "negative"] as const;
export type Kind = (typeof KINDS)[number];
export type Bar = "banned" | "suspended" | "decommissioned" | "no_delegation";
export const CHANNELS = ["event", "endorsement", "report", "feedback", "import", "erc8004", "payments"] as const;
export type Channel = (typeof CHANNELS)[number];

/** Shared with the table of voided evidence. */
export const pieceColumns = {
  /** A UUIDv7, so that ids sort by the time of storing. A piece made from a log has a hash instead. */
  id: uuid().primaryKey(),
  agentKey: uuid().notNull(),
  sourceKey: uuid().notNull(),
  channel: text().$type<Channel>().notNull(),
  kind: text().$type<Kind>().notNull(),
  eventType: text().notNull(),
  details: text(),
  points: doublePrecision().notNull(),
  /** How much this piece counts, 0 to 1, whoever gave it. The source's weight comes on top. */
  weight: doublePrecision().notNull(),
  /** The same without the discount for a self-rating. It is the piece's part in its source's mean. */
  share: doublePrecision().notNull().default(1),
  occurredAt: timestamp(TIME).notNull(),
  storedAt: timestamp(TIME).notNull(),
  keyId: text(),
  /** A hash by which its channel knows a repeat. */
  fingerprint: uuid(),
  /** How much of one dealing it says went well, and badly. Null if an older release stored it, until it is recounted. */
  goodShare: doublePrecision(),
  badShare: doublePrecision(),
  isOwnSide: boolean(),
};

/** The ledger: everything that anyone has said of an agent off chain. The other tables here can be derived from it. */
export const evidence = app.table("evidence", pieceColumns, (table) => [
  // The last three only ride along, so that a score's history is one page of this index and not ten of the table.
  index("evidence_history_index").on(
    table.agentKey,
    table.occurredAt,
    table.id,
    table.kind,
    table.eventType,
    table.details,
  ),
  index().on(table.sourceKey, table.agentKey, table.occurredAt),
  index("evidence_endorsement_index")
    .on(table.agentKey, table.id)
    .where(sql`${table.channel} = 'endorsement'`),
  index("evidence_export_index")
    .on(table.sourceKey, table.id)
    .where(sql`${table.channel} = 'event'`),
  index()
    .on(table.fingerprint, table.storedAt)
    .where(sql`${table.fingerprint} is not null`),
  index("evidence_own_side_index")
    .on(table.storedAt)
    .where(sql`${table.isOwnSide}`),
]);

/** Whoever gives evidence: an account, an agent, a wallet or an imported rater. */
export const source = app.table(
  "source",
  {
    key: uuid().primaryKey(),
    id: text().notNull(),
    /** Null unless it is an anchor. */
    anchorWeight: doublePrecision(),
    createdAt: timestamp(TIME).notNull().defaultNow(),

    // What the last recompute found: see weights/earn.ts. An anchor has none of it.
    earnedWeight: doublePrecision().notNull().default(0),
    branch: uuid(),
    voucherKey: uuid(),
    anchorKey: uuid(),
    /** By agent key, what is left of its weight without that agent's part in it. */
    weightWithout: jsonb().$type<Record<string, number>>(),

    /** Set while it is an agent that a trusted party has barred. It is an anchor of weight 0 then, and was this before. */
    beforeBar: jsonb().$type<{ anchorWeight: number | null }>(),
    /** While these differ, some agents' tallies have yet to follow a change of its weight. */
    changes: integer().notNull().default(0),
    changesApplied: integer().notNull().default(0),
  },
  (table) => [
    index()
      .on(table.branch)
      .where(sql`${table.branch} is not null`),
    index("source_anchor_index")
      .on(table.key)
      .where(sql`${table.anchorWeight} is not null`),
  ],
);

/** Counts of the evidence that occurred after the agent's `windowStart`. */
const windowCounts = {
  positive: integer().notNull().default(0),
  neutral: integer().notNull().default(0),
  negative: integer().notNull().default(0),
};

/** All that one source has said of one agent. Sums are running values: see decay.ts. */
export const sourceTally = app.table(
  "source_tally",
  {
    agentKey: uuid().notNull(),
    sourceKey: uuid().notNull(),
    count: integer().notNull(),
    ...windowCounts,
    /** Of points × the piece's weight. */
    sum: doublePrecision().notNull(),
    /** Of the pieces' shares. */
    mass: doublePrecision().notNull(),
    lastAt: timestamp(TIME).notNull(),
    /** When it first said something good. */
    vouchedAt: timestamp(TIME),

    isOwnSide: boolean(),
    /** How many of its pieces add to the sums. An ERC-8004 reviewer's older ones do not. */
    summed: integer(),
    /** When it last gave a piece that is an incident at full weight, in milliseconds and by that piece's points. */
    grave: jsonb().$type<Record<string, number>>(),

    // Its outcomes. Null stands for none.
    good: doublePrecision(),
    bad: doublePrecision(),
    outcomeMass: doublePrecision(),
    /** As of its last outcome. */
    recentGood: doublePrecision(),
    recentBad: doublePrecision(),
    /** Since when the registry has known of the first of each kind. */
    praisedAt: timestamp(TIME),
    blamedAt: timestamp(TIME),
    lastGoodAt: timestamp(TIME),
    lastBadAt: timestamp(TIME),
  },
  (table) => [primaryKey({ columns: [table.agentKey, table.sourceKey] })],
);

export interface HistoryItem {
  id: string;
  kind: Kind;
  eventType: string;
  details: string | null;
  createdAt: string;
}

/** An agent's standing attestations and penalties, summed up. Times are in milliseconds. */
export interface ChainSummary {
  sum: number;
  support: number;
  count: number;
  incidentAt: number | null;
  /** Of the newest hundred, for the 30-day counts. */
  times: Record<Kind, number[]>;
  newest: HistoryItem[];
  /** Whether it is decommissioned, and a guardian did that or has marked it since. */
  isEndedByGuardian?: boolean;
  /** Whether the record counts in full, and its trust score is 0 for more than a pause of its delegation. */
  hasNoTrustLeft?: boolean;
}

/** The part of an agent's evidence that comes from sources which count with it. */
export interface Counted extends WindowCounts {
  count: number;
  /** The ten sources that spoke last, and when. The newest ten pieces are among theirs. */
  voices: [sourceKey: string, lastAtMs: number][];
}

/** What an agent's own side has said. Its points are in the tally's other figures only while they lower the score. */
export interface OwnSide extends OutcomeParts {
  lowersScore: boolean;
}

/** Why a chain record bars its agent, as of which block, and what is left of that without its controller's acts. */
export interface ChainBar {
  code?: Bar;
  trustedCode?: Bar | null;
  block: number;
  /** The code in words, for a replica of an older release. */
  reason: string;
}

/**
 * Of the formula by which evidence is counted. Raise it with any change of that, and each tally is recounted in the
 * background, or by the first write to it.
 */
export const EDITION = 2;
export const EDITION_OF_TALLY: SQL = sql`(case when edition_count = count then edition else 0 end)`;

/**
 * All that a score needs, in one row, so that no read goes through an agent's history. A column that is added must
 * take null, which is what a replica of the release before writes there.
 */
export const agentTally = app.table(
  "agent_tally",
  {
    key: uuid().primaryKey(),
    id: text().notNull(),
    count: integer().notNull().default(0),
    ...windowCounts,
    /** Thirty days before the last time that the row was brought up to date. */
    windowStart: timestamp(TIME).notNull(),
    /** Nothing in the window is older than this. */
    oldestInWindow: timestamp(TIME),
    ledgerSum: doublePrecision().notNull().default(0),
    support: doublePrecision().notNull().default(0),
    incidentAt: timestamp(TIME),
    counted: jsonb().$type<Counted>(),
    anchorOutcomes: jsonb().$type<DatedOutcomes>(),
    /** Of the other sources, as the last recompute found them. */
    earnedOutcomes: jsonb().$type<DatedOutcomes>(),
    actionOutcomes: jsonb().$type<ActionOutcomes>(),
    ownSide: jsonb().$type<OwnSide>(),
    /** The accounts and wallets on its own side. Weight that others have from them does not count in its favour. */
    sideKeys: uuid().array(),
    edition: integer(),
    /** The `count` when `edition` was written. If it is another, a release with no editions has added to the row. */
    editionCount: integer(),
    /** The same, by which release 0.2.0 knows that it can read the row. */
    renewedCount: integer(),
    /** Shared by the ids that name one key or wallet. */
    holderKey: uuid(),
    /** For an ERC-8004 agent, the source that owns it. That earns weight through it, and its puppets cannot praise it. */
    ownerKey: uuid(),

    // A copy of the confirmed chain record, which the leaderboard and webhooks go by. Null if there is none.
    chainHash: text(),
    chainStamp: text(),
    chain: jsonb().$type<ChainSummary>(),
    isActiveOnChain: boolean(),
    chainBar: jsonb().$type<ChainBar>(),
    /** Which registration of the DID this is, by the index's `seniority`, and when that was first copied. */
    chainRecord: doublePrecision(),
    chainSeenAt: timestamp(TIME),
    firstEvidenceBlock: doublePrecision(),
    /** False if nothing of the record counts. Otherwise the summary and the bar hold the part that does. */
    chainCounts: boolean().notNull().default(true),
    chainAttribution: text("chain_bearing").$type<Attribution>(),

    /** The ledger's sum and the chain's. */
    total: doublePrecision().notNull().default(0),
    isBanned: boolean().notNull().default(false),
    isQuarantined: boolean(),
    isRanked: boolean().notNull().default(false),
    /** The score that watchers last knew of. */
    observedScore: integer().notNull().default(50),
    observedVerdict: text().$type<VerdictLevel>(),
    /** Of the last entry in its timeline. */
    verdictSequence: integer(),
    /** When decay takes a point off, evidence leaves the window, or the verdict may change. */
    dueAt: timestamp(TIME),
  },
  (table) => [
    index("agent_tally_ranking_index")
      .on(table.total, table.key)
      .where(sql`${table.isRanked}`),
    index()
      .on(table.dueAt)
      .where(sql`${table.dueAt} is not null`),
    index("agent_tally_outdated_index")
      .on(table.key)
      .where(sql`${table.renewedCount} is distinct from ${table.count}`),
    index("agent_tally_edition_index").on(EDITION_OF_TALLY),
    index("agent_tally_holder_index")
      .on(table.holderKey)
      .where(sql`${table.holderKey} is not null`),
    index("agent_tally_spelling_index")
      .on(table.holderKey)
      .where(
        sql`${table.holderKey} is not null and (${table.isBanned} or ${table.isQuarantined} or ${table.chainHash} is not null or ${table.support} > 0)`,
      ),
    uniqueIndex()
      .on(table.chainHash)
      .where(sql`${table.chainHash} is not null`),
  ],
);

/**
 * Tallies that have yet to follow a change. Noting one here takes no lock on it, so a long transaction holds up no other
 * write. They are brought up to date as soon as it commits.
 */
export const tallyBacklog = app.table("tally_backlog", {
  position: bigserial({ mode: "number" }).primaryKey(),
  agentId: text().notNull(),
  /** Whose evidence on it is not counted yet, and how many pieces that is. */
  sourceKeys: uuid().array().notNull().default([]),
  pieces: integer().notNull().default(0),
  /** How many feedbacks a void has taken from it, which is negative, or has given back. */
  feedbacks: integer().notNull().default(0),
});

export type Evidence = typeof evidence.$inferSelect;
export type Source = typeof source.$inferSelect;
export type SourceTally = typeof sourceTally.$inferSelect;
export type AgentTally = typeof agentTally.$inferSelect;
export type WindowCounts = Record<Kind, number>;

export type EarnedColumns = Pick<Source, "earnedWeight" | "branch" | "voucherKey" | "anchorKey" | "weightWithout">;
export const NOT_EARNED: EarnedColumns = {
  earnedWeight: 0,
  branch: null,
  voucherKey: null,
  anchorKey: null,
  weightWithout: null,
};

export function isOutdated(tally: Pick<AgentTally, "count" | "edition" | "editionCount">): boolean {
  return tally.editionCount !== tally.count || (tally.edition ?? 0) < EDITION;
}

export function countedChain({ chain, chainCounts }: Pick<AgentTally, "chain" | "chainCounts">): ChainSummary | null {
  return chainCounts ? chain : null;
}
