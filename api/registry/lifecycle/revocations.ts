import { and, desc, eq, inArray, sql } from "drizzle-orm";
import { didHash } from "../../../sdk/src/agent-id.ts";
import { awaitIndex, type Chain, chainEvent } from "../../chain/index.ts";
import { type Db, Problem } from "../../core/index.ts";

/**
 * The contract takes a dated revocation even if no attestation stands, since it voids one that is still on its way. The
 * relayer does not pay for that again and again.
 */
export async function refuseRepeatedRevocation(db: Db, chain: Chain, did: string, validatorDid: string): Promise<void> {
  const isAboutIt = and(
    eq(chainEvent.agentId, didHash(did)),
    inArray(chainEvent.name, ["AttestationAdded", "AttestationRevoked"]),
    sql`args ->> 'validatorId' = ${didHash(validatorDid)}`,
  );
  async function isRevoked(): Promise<boolean> {
    const [last] = await db.select().from(chainEvent).where(isAboutIt).orderBy(desc(chainEvent.sequence)).limit(1);
    return last?.name === "AttestationRevoked";
  }
  if ((await isRevoked()) && (await awaitIndex(db, chain)).caughtUp && (await isRevoked()))
    throw new Problem(404, "attestation_not_found", `${validatorDid} has no standing attestation of ${did}`);
}
