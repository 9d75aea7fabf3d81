import { z } from "@hono/zod-openapi";
import { VERIFICATION_LEVELS } from "../../../sdk/src/enums.ts";
import { describeAgent, PublicProfile, Verification } from "../../agents/index.ts";
import { AgentIdPath, type Db, endpoint, type EndpointGroup, ok, orNull } from "../../core/index.ts";
import {
  countEndorsements,
  describeTokenAgent,
  Endorsement,
  Erc8004Agent,
  findTokenAgent,
  leadingEndorsements,
  profileOf,
  type TagScale,
} from "../../intake/index.ts";
import { ChainAgent, findChainAgent } from "../../registry/index.ts";
import {
  judge,
  ReliabilityAnswer,
  requireKnownAgent,
  Score,
  ShortScore,
  standingOf,
  STATUSES,
  VerdictAnswer,
} from "../../trust/index.ts";

const Overview = z
  .object({
    agentId: z.string(),
    verdict: VerdictAnswer,
    reliability: ReliabilityAnswer,
    profile: orNull(PublicProfile),
    score: z.object({ ...ShortScore.shape, confidence: Score.shape.confidence, breakdown: Score.shape.breakdown }),
    onChain: orNull(ChainAgent).describe(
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
    endorsementCount: z.int().describe("With weight or without"),
    endorsements: z.array(Endorsement).describe("Ten: the newest with weight, and then the newest without"),
  })
  .openapi("Agent");

export type Overview = z.infer<typeof Overview>;

export async function overviewOf(
  db: Db,
  agentId: string,
  scales: TagScale[],
  now: Date,
): Promise<Overview & { stale: boolean }> {
  await requireKnownAgent(db, agentId);
  const [standing, token, { profile, verification }, judgement, endorsementCount, endorsements] = await Promise.all([
    standingOf(db, agentId),
    findTokenAgent(db, agentId),
    describeAgent(db, agentId, now),
    judge(db, agentId, now),
    countEndorsements(db, agentId),
    leadingEndorsements(db, agentId, 10),
  ]);
  const { status, reason } = standing;
  const { score: value, level, explanation, confidence, breakdown, record, barred } = judgement;

  return {
    agentId,
    verdict: judgement.verdict,
    reliability: judgement.reliability,
    profile: profile ?? (token ? profileOf(token) : null),
    score: { value, level, explanation, confidence, breakdown },
    onChain: (record && (await findChainAgent(db, agentId))) ?? null,
    erc8004: token ? await describeTokenAgent(db, token, scales) : null,
    verificationLevel: verification.level,
    verification,
    standing: { status, reason, barred: barred !== null, barredReason: barred && `The agent ${barred}` },
    endorsementCount,
    endorsements,
    stale: judgement.stale,
  };
}

export const overviewRoutes = (scales: TagScale[]): EndpointGroup => ({
  tag: "Profiles",
  endpoints: [
    endpoint({
      operationId: "getAgent",
      method: "get",
      path: "/agents/{id}",
      summary: "All that is publicly known of an agent",
      access: "public",
      readsChain: true,
      params: AgentIdPath,
      replies: { 200: Overview },
      problems: [404],
      handle: async ({ db, params, now }) => ok(await overviewOf(db, params.id, scales, now)),
    }),
  ],
});
