import { z } from "@hono/zod-openapi";
import { and, eq } from "drizzle-orm";
import { ownerOf } from "../../agents/index.ts";
import { AgentIdPath, brief, type Call, type Db, keyOf, Problem } from "../../core/index.ts";
import { EvidenceId, eventIdOf } from "../evidence/event-id.ts";
import { past } from "../evidence/past.ts";
import { type Evidence, evidence, source } from "../evidence/tables.ts";
import { requireKnownAgent } from "../verdict/known.ts";

type Asking = Pick<Call<"key">, "db" | "caller" | "now">;

export const PiecePath = z.object({
  ...AgentIdPath.shape,
  evidenceId: EvidenceId.describe("From the list of the agent's evidence"),
});

export async function requireOwner({ db, caller, now }: Asking, agentId: string): Promise<void> {
  if ((await ownerOf(db, past, agentId, now)) !== caller.accountId)
    throw new Problem(404, "agent_not_owned", `This account does not own an agent ${brief(agentId)}`);
}

export function requireOwnerOrStaff(call: Asking, agentId: string): Promise<void> {
  return call.caller.staff ? requireKnownAgent(call.db, agentId) : requireOwner(call, agentId);
}

export async function requirePiece(
  db: Db,
  { id, evidenceId }: z.infer<typeof PiecePath>,
): Promise<{ piece: Evidence; sourceId: string }> {
  const [found] = await db
    .select({ piece: evidence, sourceId: source.id })
    .from(evidence)
    .innerJoin(source, eq(source.key, evidence.sourceKey))
    .where(and(eq(evidence.id, evidenceId), eq(evidence.agentKey, keyOf(id))));
  if (found) return found;
  throw new Problem(404, "evidence_not_found", `This agent has no evidence ${eventIdOf(evidenceId)}, or that is void`);
}
