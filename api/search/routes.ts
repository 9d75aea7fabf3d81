import { z } from "@hono/zod-openapi";
import { PublicProfile } from "../agents/index.ts";
import { endpoint, type EndpointGroup, ok, Time } from "../core/index.ts";
import { MinVerdict, ReliabilityAnswer, ScoreValue, VerdictAnswer } from "../trust/index.ts";
import type { ExecutionKeys } from "./execution-keys.ts";
import { search } from "./search.ts";
import { termsOf } from "./terms.ts";
import { searchWords } from "./words/search.ts";

const Intent = z.string().max(128);
const Words = z.array(z.string().max(64)).max(32);
const Factor = z.number().min(0).max(1);

const SearchResult = z
  .object({
    ...PublicProfile.shape,
    rank: z.number().describe("With a `query`, its relevance, lowered if better agents have the same text"),
    factors: z
      .object({
        relevance: Factor,
        intent: Factor,
        geography: Factor,
        description: Factor,
        categories: Factor,
        tags: Factor,
      })
      .partial()
      .extend({ successRate: Factor, rating: Factor, honesty: Factor, latency: Factor })
      .describe("Those that apply to this query"),
    verdict: VerdictAnswer,
    reliability: ReliabilityAnswer,
    score: ScoreValue,
    status: z.enum(["active", "quarantine"]),
    executionKey: z.string().describe("A JWT to show to this agent"),
    keyExpiresAt: Time,
  })
  .openapi("SearchResult");

export function searchRoutes(keys: ExecutionKeys): EndpointGroup[] {
  const searchRoute = endpoint({
    operationId: "searchAgents",
    method: "post",
    path: "/search",
    summary: "Find the agents that suit a job, best first",
    access: "key",
    readsChain: true,
    meter: "check",
    body: z.object({
      query: z
        .string()
        .trim()
        .max(1000)
        .optional()
        .describe("Free text. With it, the other criteria only narrow the result."),
      intent: z
        .union(
          [Intent, z.array(Intent).max(16)],
          "Expected an intent, or a list of at most 16, each of at most 128 characters",
        )
        .optional(),
      categories: Words.optional(),
      description: z.string().max(1000).optional(),
      location: z.string().max(200).optional().describe("Its parts divided by commas, such as Lisbon, Portugal"),
      tags: Words.optional(),
      language: z.string().max(35).optional(),
      minScore: z.number().min(0).max(100).default(0).describe("Of the decayed score"),
      minVerdict: MinVerdict.optional(),
      limit: z.int().min(1).max(100).default(20),
    }),
    replies: { 200: z.object({ agents: z.array(SearchResult) }) },
    async handle({
      db,
      caller,
      body: { query, intent = [], location, language = [], minScore, minVerdict, limit, ...rest },
      now,
    }) {
      const terms = termsOf({
        ...rest,
        intents: [intent].flat(),
        locationScope: location,
        languages: [language].flat(),
      });
      const criteria = { terms, minScore, minVerdict, limit };
      const found = await (query ? searchWords(db, query, criteria, now) : search(db, criteria, now));
      const agents = found.map(async ({ profile, rank, factors, verdict, reliability, score, isQuarantined }) => {
        const status = isQuarantined ? ("quarantine" as const) : ("active" as const);
        return {
          ...profile,
          rank,
          factors,
          verdict,
          reliability,
          score,
          status,
          ...(await keys.issue(profile.agentId, caller.accountId, now)),
        };
      });
      return ok({ agents: await Promise.all(agents) });
    },
  });

  const jwksRoute = endpoint({
    operationId: "getJwks",
    method: "get",
    path: "/.well-known/jwks.json",
    summary: "The key that signs execution keys",
    access: "public",
    replies: {
      200: z.object({
        keys: z.array(
          z.object({
            kty: z.string(),
            crv: z.string(),
            x: z.string(),
            kid: z.string(),
            alg: z.string(),
            use: z.string(),
          }),
        ),
      }),
    },
    handle: async ({ db, now }) => ({
      ...ok({ keys: await keys.publicKeys(db, now) }),
      headers: { "cache-control": "public, max-age=300" },
    }),
  });

  return [
    { tag: "Search", description: "Which agent suits a job.", endpoints: [searchRoute] },
    { tag: "Search", unversioned: true, endpoints: [jwksRoute] },
  ];
}
