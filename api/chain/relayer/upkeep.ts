import { and, eq, ne, sql } from "drizzle-orm";
import { type Db, Problem } from "../../core/index.ts";
import { awaitIndex, hasViews } from "../reader/index-status.ts";
import { agent, attestation, registry } from "../reader/views.ts";
import type { Relayer } from "./relayer.ts";
import { type RegistryCall, registryCall } from "./simulate.ts";
import { chainWrite } from "./tables.ts";

const BATCH_SIZE = 20;
const UPKEEP = "upkeep";

/** Makes the calls that anyone may make and nobody else would: storing expiries and demotions, and pruning. */
export async function keepUp(db: Db, relayer: Relayer): Promise<void> {
  if (!(await hasViews(db)) || (await dueCalls(db)).length === 0) return;
  // Until the last batch is mined and indexed, the index still lists what that batch has done.
  const deployment = await relayer.chain.deploymentId();
  const underWay = and(eq(chainWrite.deployment, deployment), eq(chainWrite.exclusiveKey, UPKEEP));
  if ((await db.$count(chainWrite, underWay)) > 0 || !(await awaitIndex(db, relayer.chain)).caughtUp) return;

  const calls = await dueCalls(db);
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

async function dueCalls(db: Db): Promise<RegistryCall[]> {
  const running = sql`not (select ${registry.paused} from ${registry})`;
  const stale = await db
    .select({ did: agent.did })
    .from(agent)
    .where(and(eq(agent.refreshDue, true), running))
    .limit(BATCH_SIZE);
  const votes = await db
    .select({ did: agent.did, validatorDid: attestation.validatorDid })
    .from(attestation)
    .innerJoin(agent, eq(agent.id, attestation.agentId))
    .where(and(eq(attestation.prunable, true), ne(agent.state, "decommissioned"), running))
    .limit(BATCH_SIZE);
  return [
    ...stale.map(({ did }) => registryCall("refresh", did)),
    ...votes.map(({ did, validatorDid }) => registryCall("pruneAttestation", did, validatorDid)),
  ];
}
