import { and, eq, gt, gte, isNull, ne, or, sql } from "drizzle-orm";
import { keccak256, toBytes } from "viem";
import { NEUTRAL_RATING } from "../../../sdk/src/rules/score.ts";
import { type Db, Problem } from "../../core/index.ts";
import { awaitIndex, hasViews } from "../reader/index-status.ts";
import { agent, attestation, DUPLICATE_OF, head, registry, roleMember, RULES_SINCE, VERSION } from "../reader/views.ts";
import type { Relayer } from "./relayer.ts";
import { type RegistryCall, registryCall } from "./simulate.ts";
import { chainWrite } from "./tables.ts";

const BATCH_SIZE = 20;
const UPKEEP = "upkeep";
const CURATOR_ROLE = keccak256(toBytes("CURATOR_ROLE"));

/** Makes the calls that anyone may make and nobody else would: storing expiries and demotions, pruning, and sharing bars. */
export async function keepUp(db: Db, relayer: Relayer): Promise<void> {
  if (!(await hasViews(db)) || (await dueCalls(db, relayer)).length === 0) return;
  // Until the last batch is mined and indexed, the index still lists what that batch has done.
  const deployment = await relayer.chain.deploymentId();
  const underWay = and(eq(chainWrite.deployment, deployment), eq(chainWrite.exclusiveKey, UPKEEP));
  if ((await db.$count(chainWrite, underWay)) > 0 || !(await awaitIndex(db, relayer.chain)).caughtUp) return;

  const calls = await dueCalls(db, relayer);
  if (calls.length === 0) return;
  try {
    const call = registryCall(
      "multicall",
      calls.map(({ calldata }) => calldata),
    );
    await relayer.accept(db, { call, exclusiveKey: UPKEEP });
  } catch (error) {
    if (!(error instanceof Problem && error.code === "write_in_progress")) throw error;
  }
}

async function dueCalls(db: Db, relayer: Relayer): Promise<RegistryCall[]> {
  // Only an index that knows of version 3 has the columns that go with it.
  const isVersion3 = (await db.$count(registry, sql`${VERSION} >= 3`)) > 0;
  const isCurator = sql`exists (select from ${roleMember} where role = ${CURATOR_ROLE} and lower(account) = lower(${relayer.address}))`;
  const running = sql`not (select ${registry.paused} from ${registry})`;
  // Version 2 takes in a pause what cannot raise a score, which leaves out pruning a bad rating.
  const isVersion2 = sql`${RULES_SINCE} is not null`;
  const lowersOnly = or(ne(attestation.type, "user-rating"), gte(attestation.score, NEUTRAL_RATING));
  const stale = await db
    .select({ did: agent.did })
    .from(agent)
    .where(and(eq(agent.refreshDue, true), or(running, isVersion2)))
    .limit(BATCH_SIZE);
  const votes = await db
    .select({ did: agent.did, validatorDid: attestation.validatorDid, keptDid: DUPLICATE_OF })
    .from(attestation)
    .innerJoin(agent, eq(agent.id, attestation.agentId))
    .where(
      and(
        eq(attestation.prunable, true),
        or(isNull(attestation.endsAt), gt(attestation.endsAt, sql`(select time from ${head})`)),
        ne(agent.state, "decommissioned"),
        or(running, and(isVersion2, lowersOnly)),
        isVersion3 ? sql`(not needs_curator or ${isCurator})` : undefined,
      ),
    )
    .limit(BATCH_SIZE);
  const barred = isVersion3
    ? await db
        .select({ did: agent.did })
        .from(agent)
        .where(sql`has_unshared_bar`)
        .limit(BATCH_SIZE)
    : [];
  return [
    ...barred.map(({ did }) => registryCall("shareBar", did)),
    ...stale.map(({ did }) => registryCall("refresh", did)),
    ...votes.map(({ did, validatorDid, keptDid }) =>
      keptDid === null
        ? registryCall("pruneAttestation", did, validatorDid)
        : registryCall("pruneDuplicateReview", did, validatorDid, keptDid),
    ),
  ];
}
