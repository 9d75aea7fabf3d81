import { z } from "@hono/zod-openapi";
import { and, asc, eq, gt } from "drizzle-orm";
import { countEvent, requireAccount } from "../../accounts/index.ts";
import { findChainRecord } from "../../chain/index.ts";
import {
  AgentId,
  AgentIdPath,
  brief,
  created,
  endpoint,
  type EndpointGroup,
  keyOf,
  newId,
  NextCursor,
  ok,
  PAGE_QUERY,
  Problem,
  PublicId,
  readCursor,
  toPage,
} from "../../core/index.ts";
import { lockId, lockOwnClaim, noOwnProfile, refuseSuperseded } from "../ownership/claims.ts";
import { assignmentOf, examine, refuseAccountId, requireRight, type Witnesses } from "../ownership/entitlement.ts";
import { agentClaim } from "../ownership/tables.ts";
import { IS_CURRENT } from "./keys.ts";
import { showOwnProfile } from "./present.ts";
import { findProfile, type Profiles } from "./profiles.ts";
import { NewProfile, OwnProfile, ProfileChanges } from "./schemas.ts";
import { agentKey, profile } from "./tables.ts";

const OwnAnswer = z.object({ agent: OwnProfile });
const about = ({ body }: { body: z.input<typeof OwnAnswer> }): string => keyOf(body.agent.agentId);

export function profileRoutes(profiles: Profiles, witnesses: Witnesses): EndpointGroup {
  return {
    tag: "Profiles",
    description: "Who an agent is, as its owner tells it.",
    endpoints: [
      endpoint({
        operationId: "createProfile",
        method: "post",
        path: "/agents",
        summary: "Create an agent's profile, owned by this account",
        description:
          "An id that is on chain, or names a key or a wallet, needs `proof`. A did:web can be proven with a key or wallet that its DID document lists, which displaces whoever had it. Any other id with a reputation needs the admin's approval.",
        access: "key",
        meter: "event",
        body: NewProfile,
        aliases: { id: "agentId" },
        replies: { 201: OwnAnswer },
        problems: [403],
        about,
        touches: ({ body }) => ({ type: "agent", id: body.agent.agentId }),
        async handle({ db, caller, body: { agentId = newId("agt"), ...fields }, now }) {
          const showing = await examine(db, witnesses, caller, agentId, fields.proof, now);
          return db.transaction(async (tx) => {
            await countEvent(tx, caller, [agentId], now);
            const earlier = await lockId(tx, agentId);
            if (earlier?.accountId !== caller.accountId)
              await requireRight(tx, witnesses, caller, showing, earlier, now);
            else if (await findProfile(tx, agentId))
              throw new Problem(
                409,
                "profile_exists",
                `${brief(agentId)} already has a profile. Change it with PATCH.`,
              );

            const claim = await profiles.assign(tx, assignmentOf(showing, caller.accountId), earlier, now);
            refuseSuperseded(claim, showing.record);
            return created({ agent: showOwnProfile(await profiles.save(tx, claim, undefined, fields, now)) });
          });
        },
      }),
      endpoint({
        operationId: "listOwnProfiles",
        method: "get",
        path: "/agents",
        summary: "This account's profiles, with their private fields",
        access: "key",
        query: z.object(PAGE_QUERY),
        replies: { 200: z.object({ agents: z.array(OwnProfile), nextCursor: NextCursor }) },
        async handle({ db, caller, query: { cursor, limit } }) {
          const rows = await db
            .select({ agentId: agentClaim.agentId, claim: agentClaim, profile, key: agentKey })
            .from(agentClaim)
            .innerJoin(profile, eq(profile.agentKey, agentClaim.agentKey))
            .leftJoin(agentKey, and(eq(agentKey.agentKey, agentClaim.agentKey), IS_CURRENT))
            .where(
              and(
                eq(agentClaim.accountId, caller.accountId),
                gt(agentClaim.position, readCursor(cursor, z.int()) ?? 0),
              ),
            )
            .orderBy(asc(agentClaim.position))
            .limit(limit + 1);
          const { items, nextCursor } = toPage(rows, limit, ({ claim }) => claim.position);
          return ok({ agents: items.map(showOwnProfile), nextCursor });
        },
      }),
      endpoint({
        operationId: "updateProfile",
        method: "patch",
        path: "/agents/{id}",
        summary: "Change a profile, or rotate its key",
        description:
          "A new `publicKey` ends the old one at once. A `proof` from the controller ties the chain record to the profile.",
        access: "key",
        params: AgentIdPath,
        body: ProfileChanges,
        replies: { 200: OwnAnswer },
        problems: [402, 403, 404],
        about,
        touches: (_reply, { params, body }) => ({
          type: "agent",
          id: params.id,
          result: { fields: Object.keys(body) },
        }),
        async handle({ db, caller, params: { id }, body, now }) {
          const showing = body.proof && (await examine(db, witnesses, caller, id, body.proof, now));
          const record = showing ? showing.record : await findChainRecord(db, id);
          return db.transaction(async (tx) => {
            // A new address is sent a mail, and nobody may have those sent without limit.
            const email = body.owner?.email;
            if (email && email !== (await findProfile(tx, id))?.profile.email) await countEvent(tx, caller, [id], now);
            let claim = await lockOwnClaim(tx, caller, id);
            const before = await findProfile(tx, id);
            if (!before) throw noOwnProfile(id);
            if (showing) claim = await profiles.assign(tx, assignmentOf(showing, claim.accountId), claim, now);
            refuseSuperseded(claim, record);
            return ok({ agent: showOwnProfile(await profiles.save(tx, claim, before.profile, body, now)) });
          });
        },
      }),
      endpoint({
        operationId: "eraseProfile",
        method: "delete",
        path: "/agents/{id}",
        summary: "Erase a profile and all its personal data",
        description: "What others reported, the agent's standing and this account's claim stay under the bare id.",
        access: "key",
        params: AgentIdPath,
        replies: { 200: z.object({ deleted: z.boolean() }) },
        problems: [404],
        touches: (_reply, { params }) => ({ type: "agent", id: params.id }),
        handle: ({ db, caller, params: { id }, now }) =>
          db.transaction(async (tx) => {
            const claim = await lockOwnClaim(tx, caller, id);
            if (!(await findProfile(tx, id))) throw noOwnProfile(id);
            await profiles.erase(tx, claim, now);
            return ok({ deleted: true });
          }),
      }),
      endpoint({
        operationId: "approveClaim",
        method: "post",
        path: "/admin/claims",
        summary: "Give an agent id to an account, which can then create its profile",
        description: "Another account's profile under that id is erased, and its key stops working.",
        access: "admin",
        body: z.object({ agentId: AgentId, accountId: PublicId }),
        replies: { 201: z.object({ claim: z.object({ agentId: z.string(), accountId: z.string() }) }) },
        problems: [404],
        touches: ({ body }) => ({ type: "agent", id: body.claim.agentId }),
        async handle({ db, body: { agentId, accountId }, now }) {
          refuseAccountId(agentId);
          await requireAccount(db, accountId);
          const record = await findChainRecord(db, agentId);
          await profiles.assign(
            db,
            { agentId, accountId, wallet: null, record, controls: false, proof: "approved" },
            await lockId(db, agentId),
            now,
          );
          return created({ claim: { agentId, accountId } });
        },
      }),
    ],
  };
}
