import { z } from "@hono/zod-openapi";
import { VERIFICATION_LEVELS } from "../../../sdk/src/enums.ts";
import type { Db } from "../../core/database/database.ts";
import { endpoint, type EndpointGroup, ok } from "../../core/http/endpoint.ts";
import { orNull } from "../../core/http/fields.ts";
import { profileOf } from "../../intake/erc8004/listing.ts";
import { Erc8004Agent, findTokenAgent, showTokenAgent } from "../../intake/erc8004/present.ts";
import { countEndorsements, Endorsement, listEndorsements } from "../../intake/opinions/endorsements.ts";
import { requireKnownAgent } from "../../intake/opinions/speaking.ts";
import { isSuperseded } from "../../agents/ownership/chain-link.ts";
import { showPublicProfile } from "../../agents/profiles/present.ts";
import { findProfile } from "../../agents/profiles/profiles.ts";
import { ProfilePath, PublicProfile } from "../../agents/profiles/schemas.ts";
import { showProfile } from "../../registry/records/present.ts";
import { findProfileFacts } from "../../registry/records/record.ts";
import { AgentProfile } from "../../registry/records/schemas.ts";
import { ShortScore } from "../../trust/scores/after-write.ts";
import { Score } from "../../trust/scores/schemas.ts";
import { snapshotOf } from "../../trust/verdict/judge.ts";
import { STATUSES } from "../../trust/standing/rules.ts";
import { standingOf } from "../../trust/standing/standings.ts";
import { UNVERIFIED, Verification, verificationOf } from "../../agents/verification/status.ts";

const Overview = z
  .object({
    agentId: z.string(),
    profile: orNull(PublicProfile),
    score: z.object({ ...ShortScore.shape, confidence: Score.shape.confidence, breakdown: Score.shape.breakdown }),
    onChain: orNull(AgentProfile).describe(
      "Null too if the record under this DID is neither proven nor the profile's owner's",
    ),
    erc8004: orNull(Erc8004Agent),
    verificationLevel: z.enum(VERIFICATION_LEVELS),
    verification: Verification,
    standing: z.object({
      status: z.enum(STATUSES),
      reason: z.string().nullable(),
      barred: z.boolean(),
      barredReason: z.string().nullable(),
    }),
    endorsementCount: z.int(),
    endorsements: z.array(Endorsement).describe("The newest ten"),
  })
  .openapi("Agent");

export type Overview = z.infer<typeof Overview>;

export async function overviewOf(db: Db, agentId: string, now: Date): Promise<Overview> {
  await requireKnownAgent(db, agentId);
  const [standing, token, found, snapshot, endorsementCount, endorsements] = await Promise.all([
    standingOf(db, agentId),
    findTokenAgent(db, agentId),
    findProfile(db, agentId),
    snapshotOf(db, agentId, now),
    countEndorsements(db, agentId),
    listEndorsements(db, agentId, { limit: 10 }),
  ]);
  const { status, reason } = standing;
  const { score: value, level, explanation, confidence, breakdown, record, barred } = snapshot;
  // A former controller's words about the agent are not the agent's.
  const facts = found && !isSuperseded(found.claim, record) ? found : undefined;
  const verification = facts ? await verificationOf(db, facts, now) : UNVERIFIED;
  const onChain = record && (await findProfileFacts(db, agentId));
  return {
    agentId,
    profile: facts ? showPublicProfile(facts) : token ? profileOf(token) : null,
    score: { value, level, explanation, confidence, breakdown },
    onChain: onChain ? showProfile(onChain) : null,
    erc8004: token ? showTokenAgent(token, standing) : null,
    verificationLevel: verification.level,
    verification,
    standing: { status, reason, barred: barred !== null, barredReason: barred && `The agent ${barred}` },
    endorsementCount,
    endorsements: endorsements.items,
  };
}

export const overviewRoutes: EndpointGroup = {
  tag: "Profiles",
  endpoints: [
    endpoint({
      operationId: "getAgent",
      method: "get",
      path: "/agents/{id}",
      summary: "All that is publicly known of an agent",
      access: "public",
      readsChain: true,
      params: ProfilePath,
      replies: { 200: Overview },
      problems: [404],
      handle: async ({ db, params, now }) => ok(await overviewOf(db, params.id, now)),
    }),
  ],
};
