import { sql } from "drizzle-orm";
import { agentClaim } from "../../../api/agents/ownership/tables.ts";
import { showPublicProfile } from "../../../api/agents/profiles/present.ts";
import { profile, type ProfileRow } from "../../../api/agents/profiles/tables.ts";
import { agent } from "../../../api/chain/reader/views.ts";
import { arrayOf, executeTogether, insertion } from "../../../api/core/database/bulk.ts";
import type { Db } from "../../../api/core/database/database.ts";
import { keyOf } from "../../../api/core/database/ids.ts";
import { DAY_MS } from "../../../api/core/time.ts";
import { NO_CONDUCT, withResult } from "../../../api/gates/gateway/composite.ts";
import { receiptChain } from "../../../api/gates/gateway/tables.ts";
import { storeListings } from "../../../api/search/listings.ts";
import { Ledger, type NewEntry } from "../../../api/trust/evidence/ledger.ts";
import { outcomeOf, pointsOf } from "../../../api/trust/evidence/points.ts";
import { agentTally } from "../../../api/trust/evidence/tables.ts";
import { domainFile } from "../../../api/trust/look-up/tables.ts";
import { copyChainRecords } from "../../../api/trust/on-chain/copy.ts";
import { qualityPointsOf } from "../../../api/trust/standing/quality.ts";
import { didHash } from "../../../sdk/src/index.ts";
import { seededRandom } from "../random.ts";
import { didOf, domainOf } from "./fill-chain.ts";
import { INDEX_SCHEMA } from "./indexing.ts";
import { Vocabulary } from "./profiles.ts";

const BATCH = 2000;
const HISTORY_DAYS = 90;
/** Below that of any real record. */
const COPIES_SENIORITY = -(2 ** 40);
const announceNothing = (): Promise<void> => Promise.resolve();

/** The agents whose score reads are compared. */
export const [BUSY_AGENT, QUIET_AGENT] = [didOf(0), didOf(1)];

export const walletOf = (index: number): string => didHash(didOf(index)).slice(0, 42);

function* batchesOf(from: number, to: number): Generator<number[]> {
  for (let first = from; first < to; first += BATCH)
    yield Array.from({ length: Math.min(BATCH, to - first) }, (_, index) => first + index);
}

/** Copies the index's rows under new DIDs. The local chain holds its whole state in memory, and is slow past 10,000. */
export async function growIndex(db: Db, onChain: number, agents: number): Promise<void> {
  for (const indexes of batchesOf(onChain, agents)) {
    const dids = indexes.map(didOf);
    const copies = sql`unnest(${arrayOf(dids, "text")}, ${arrayOf(dids.map(didHash), "text")}, ${arrayOf(
      indexes.map((index) => didHash(didOf(index % onChain))),
      "text",
    )},
      ${arrayOf(
        indexes.map((index) => COPIES_SENIORITY - index),
        "float8",
      )}, ${arrayOf(indexes.map(walletOf), "text")}) copy(did, id, original, seniority, controller)`;
    for (const table of ["agent", "attestation", "score_day"]) {
      const [name, key] = [sql.raw(`${INDEX_SCHEMA}.${table}`), sql.raw(table === "agent" ? "id" : "agent_id")];
      await db.transaction(async (tx) => {
        // Ponder's triggers would file each row for a reorg.
        await tx.execute(sql`set local session_replication_role = replica`);
        await tx.execute(sql`
          insert into ${name} select made.* from ${copies} join ${name} t on t.${key} = copy.original,
          jsonb_populate_record(t, to_jsonb(copy) || jsonb_build_object('agent_id', copy.id)) made`);
      });
    }
  }
}

/** Gives every agent an owner, a profile, a listing and a tier with the account. */
export async function addProfiles(
  db: Db,
  { ownerId, accountId }: { ownerId: string; accountId: string },
  agents: number,
  now: Date,
): Promise<void> {
  const vocabulary = new Vocabulary(2);
  const { random } = vocabulary;
  const records = new Map(
    (await db.select({ did: agent.did, seniority: agent.seniority, controller: agent.controller }).from(agent)).map(
      (row) => [row.did, row],
    ),
  );
  for (const indexes of batchesOf(0, agents)) {
    const made = indexes.map((index) => {
      const [agentId, agentKey] = [didOf(index), keyOf(didOf(index))];
      const { seniority = null, controller = null } = records.get(agentId) ?? {};
      const row: ProfileRow = {
        agentKey,
        description: vocabulary.description(),
        privateFields: [],
        email: null,
        emailVerifiedAt: null,
        emailTokenHash: null,
        emailRequestedAt: null,
        challengesSolved: 0,
        solvingMs: 0,
        createdAt: now,
        updatedAt: now,
      };
      // Three in ten have had feedback. The rest are tied, which is the harder case for search.
      const factor = random() < 0.3 ? random : (): number => 0.5;
      const quality = { successRate: factor(), rating: factor(), honesty: 1, latency: factor() };
      return {
        row,
        claim: {
          agentKey,
          position: index,
          agentId,
          accountId: ownerId,
          wallet: null,
          linkedRecord: seniority,
          linkedController: (controller?.toLowerCase() ?? null) as typeof controller,
          proof: "holder" as const,
          inheritedRecord: null,
          createdAt: now,
        },
        listed: {
          profile: showPublicProfile({ agentId, profile: row, key: null }),
          quality,
          qualityPoints: qualityPointsOf(quality),
          isQuarantined: false,
          grade: null,
        },
        end: {
          accountId,
          agentKey,
          agentId,
          ...withResult(NO_CONDUCT, "success"),
          lastHash: null,
          seal: "",
          composite: 0,
          tier: 0,
          dueAt: null,
        },
      };
    });
    await db.execute(
      insertion(
        agentClaim,
        made.map(({ claim }) => claim),
      ),
    );
    await executeTogether(db, [
      insertion(
        profile,
        made.map(({ row }) => row),
      ),
      insertion(
        receiptChain,
        made.map(({ end }) => end),
      ),
    ]);
    await storeListings(
      db,
      made.map(({ listed }) => listed),
    );
  }
  await copyChainRecords(db, { afterBlock: null, confirmedBlock: 2 ** 40 }, announceNothing, now);
  await settleCopiedActions(db, now);
}

/** Each agent's domain has a DID document that lists a service. It is dated ahead, so that it is never fetched again. */
export async function addDomainFiles(db: Db, agents: number, now: Date): Promise<void> {
  const tried = { triedAt: new Date(now.getTime() + DAY_MS), isUnreadable: false };
  for (const indexes of batchesOf(0, agents)) {
    const files = indexes.flatMap((index) => {
      const origin = `https://${domainOf(index)}`;
      return [
        { origin, file: "did" as const, named: [{ agentId: didOf(index), isServed: true }], ...tried },
        { origin, file: "erc8004" as const, named: [], ...tried },
      ];
    });
    await db.execute(insertion(domainFile, files));
  }
}

/** The copies in the index have totals but no logs. Left so, a worker would look for their actions again every minute. */
async function settleCopiedActions(db: Db, now: Date): Promise<void> {
  await db.execute(sql`
    update ${agentTally} set action_outcomes = jsonb_build_object(
      'at', ${now.getTime()}::float8, 'sources', 0, 'good', good, 'bad', bad, 'recentGood', good, 'recentBad', bad,
      'seniority', seniority, 'sequence', -seniority, 'total', good + bad, 'successful', good)
    from (select id, seniority, successful_actions as good, total_actions - successful_actions as bad from ${agent}) copy
    where chain_hash = copy.id and seniority <= ${COPIES_SENIORITY}::float8`);
}

/** Ten events an agent, all from one account, through the ledger. The busy agent has a tenth of them, and the quiet one ten. */
export async function addEvents(db: Db, accountId: string, agents: number, now: Date): Promise<void> {
  const random = seededRandom(3);
  const ledger = new Ledger(announceNothing, () => Promise.resolve([]));
  // Each agent's events lie apart in the table, as they do when they come over time.
  const agentOf = (event: number): string =>
    event % 10 === 0
      ? BUSY_AGENT
      : event <= 11
        ? QUIET_AGENT
        : didOf(2 + ((event - Math.floor(event / 10)) % (agents - 2)));
  for (const events of batchesOf(0, 10 * agents)) {
    const entries = events.map((event): NewEntry => {
      const [kind, eventType] =
        random() < 0.85 ? (["positive", "payment_success"] as const) : (["negative", "failed_payment"] as const);
      const occurredAt = new Date(now.getTime() - random() * HISTORY_DAYS * DAY_MS);
      return {
        agentId: agentOf(event),
        channel: "event",
        kind,
        eventType,
        details: `Order ${event}`,
        points: pointsOf(kind, eventType),
        ...outcomeOf(kind),
        occurredAt,
        keyId: "key_bench",
        fingerprint: keyOf(String(event)),
      };
    });
    await db.transaction((tx) => ledger.append(tx, { id: accountId, startsAsAnchor: true }, entries, now));
  }
}
