import { z } from "@hono/zod-openapi";
import { and, eq } from "drizzle-orm";
import { VERIFICATION_LEVELS } from "../../../sdk/src/enums.ts";
import {
  AgentIdPath,
  brief,
  type Caller,
  created,
  type Db,
  endpoint,
  type EndpointGroup,
  keyOf,
  lockUntilCommit,
  ok,
  Problem,
  PublicId,
} from "../../core/index.ts";
import { findProfile, type FoundProfile } from "../profiles/profiles.ts";
import { profile } from "../profiles/tables.ts";
import { readStatement } from "./statements.ts";
import { Statement, verificationOf } from "./status.ts";
import { type Provider, provider, revokedStatement, statement, vouch } from "./tables.ts";

const verificationLevel = z.enum(VERIFICATION_LEVELS);

/** In a transaction, the profile cannot be erased before that ends. */
async function holdProfile(tx: Db, agentId: string): Promise<FoundProfile> {
  await tx
    .select({ agentKey: profile.agentKey })
    .from(profile)
    .where(eq(profile.agentKey, keyOf(agentId)))
    .for("key share");
  const found = await findProfile(tx, agentId);
  if (!found) throw new Problem(404, "profile_not_found", `${brief(agentId)} has no profile`);
  return found;
}

async function requireProvider(db: Db, caller: Caller): Promise<Provider> {
  const [own] = await db.select().from(provider).where(eq(provider.accountId, caller.accountId));
  if (!own) throw new Problem(403, "provider_required", "This route is for a registered provider's account");
  return own;
}

export const statementRoutes: EndpointGroup = {
  tag: "Verification",
  endpoints: [
    endpoint({
      operationId: "addStatement",
      method: "post",
      path: "/agents/{id}/verifications",
      summary: "Hand in a provider's signed statement, which makes the agent trusted",
      description:
        "A JWT with iss (the provider's domain), sub (the agent), cnf.jkt (its key's thumbprint) and exp. Other claims are shown publicly.",
      access: "key",
      params: AgentIdPath,
      body: z.object({ jws: z.string().trim().min(1).max(8192) }),
      replies: { 201: z.object({ verification: Statement, verificationLevel }) },
      problems: [403, 404],
      handle: ({ db, params, body, now }) =>
        db.transaction(async (tx) => {
          const agent = await holdProfile(tx, params.id);
          const { row, by } = await readStatement(tx, body.jws, agent, now);
          await lockUntilCommit(tx, row.id);
          if (
            (await tx.$count(
              revokedStatement,
              and(eq(revokedStatement.id, row.id), eq(revokedStatement.providerId, by.id)),
            )) > 0
          ) {
            throw new Problem(
              409,
              "statement_revoked",
              "The provider has revoked this statement, or its key was replaced since. Ask for a new one.",
            );
          }
          await tx.insert(statement).values(row).onConflictDoNothing();
          const verification = {
            id: row.id,
            provider: by.domain,
            claims: row.claims,
            expiresAt: row.expiresAt.toISOString(),
          };
          return created({ verification, verificationLevel: (await verificationOf(tx, agent, now)).level });
        }),
    }),
    endpoint({
      operationId: "revokeStatement",
      method: "delete",
      path: "/agents/{id}/verifications/{statementId}",
      summary: "Revoke a statement for good, as its provider or the admin",
      description: "A provider can also revoke one that has not been handed in.",
      access: "key",
      params: AgentIdPath.extend({ statementId: PublicId }),
      replies: { 200: z.object({ revoked: z.boolean() }) },
      problems: [403, 404],
      touches: (_reply, { params }) => ({ type: "statement", id: params.statementId, agentId: params.id }),
      handle: ({ db, caller, params: { statementId: id } }) =>
        db.transaction(async (tx) => {
          await lockUntilCommit(tx, id);
          const [known] = await tx.select().from(statement).where(eq(statement.id, id));
          const providerId = caller.isAdmin ? known?.providerId : (await requireProvider(tx, caller)).id;
          if (
            providerId === undefined ||
            (known && known.providerId !== providerId) ||
            !/^ver_[0-9a-f]{32}$/.test(id)
          ) {
            throw new Problem(404, "statement_not_found", `This provider has no statement ${id}`);
          }
          await tx.delete(statement).where(eq(statement.id, id));
          await tx.insert(revokedStatement).values({ id, providerId }).onConflictDoNothing();
          return ok({ revoked: true });
        }),
    }),
    endpoint({
      operationId: "setVouch",
      method: "put",
      path: "/agents/{id}/vouch",
      summary: "Vouch for an agent as a provider, which gold needs, or stop",
      access: "key",
      params: AgentIdPath,
      body: z.object({ vouched: z.boolean().default(true) }),
      replies: { 200: z.object({ verificationLevel }) },
      problems: [403, 404],
      handle: ({ db, caller, params, body, now }) =>
        db.transaction(async (tx) => {
          const providerId = (await requireProvider(tx, caller)).id;
          const agent = await holdProfile(tx, params.id);
          const { agentKey } = agent.profile;
          if (body.vouched) await tx.insert(vouch).values({ agentKey, providerId }).onConflictDoNothing();
          else await tx.delete(vouch).where(and(eq(vouch.agentKey, agentKey), eq(vouch.providerId, providerId)));
          return ok({ verificationLevel: (await verificationOf(tx, agent, now)).level });
        }),
    }),
  ],
};
