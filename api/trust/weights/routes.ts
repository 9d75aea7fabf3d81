import { z } from "@hono/zod-openapi";
import { eq, sql } from "drizzle-orm";
import { isAddress } from "viem";
import { erc8004ReviewerId } from "../../../sdk/src/erc8004.ts";
import { listErc8004Chains } from "../../chain/index.ts";
import {
  AgentId,
  brief,
  type Db,
  endpoint,
  type EndpointGroup,
  keyOf,
  NextCursor,
  ok,
  listed,
  PAGE_QUERY,
  pageOf,
  Problem,
} from "../../core/index.ts";
import { source, type Source as SourceRow } from "../evidence/tables.ts";
import { weightOf } from "../evidence/votes.ts";
import { setAnchor } from "./anchors.ts";
import { explainScore, Explanation, reasonFor, voucher } from "./explain.ts";
import { type Weights } from "./weights.ts";

const Source = z
  .object({ id: z.string(), anchor: z.boolean(), weight: z.number(), reason: z.string() })
  .openapi("Source");
const SourceAnswer = z.object({ source: Source });
const SourcePath = z.object({ id: AgentId.describe("An account's id, an agent id, or a wallet's address") });

function showSource(row: SourceRow, voucherId: string | null = null): z.infer<typeof Source> {
  return {
    id: row.id,
    anchor: (row.beforeBar ?? row).anchorWeight !== null,
    weight: weightOf(row),
    reason: reasonFor(row, voucherId),
  };
}

/** A bare address means that wallet on every chain whose feedback is read. */
async function idsMeantBy(db: Db, id: string): Promise<string[]> {
  if (!isAddress(id, { strict: false })) return [];
  return (await listErc8004Chains(db)).map(({ chainId }) => erc8004ReviewerId(chainId, id));
}

export function weightRoutes(weights: Weights): EndpointGroup {
  return {
    tag: "Sources",
    description: "Whose evidence counts, and how much.",
    endpoints: [
      endpoint({
        operationId: "explainScore",
        method: "get",
        path: "/score/explain",
        summary: "The sources that move an agent's score, and what was discounted",
        access: "key",
        readsChain: true,
        meter: "check",
        query: z.object({ agentId: AgentId }),
        replies: { 200: Explanation },
        handle: async ({ db, query, now }) => ok(await explainScore(db, query.agentId, now)),
      }),
      endpoint({
        operationId: "setAnchor",
        method: "put",
        path: "/admin/sources/{id}",
        summary: "Make a source an anchor, or an ordinary source again",
        description:
          "Its own evidence counts by the new weight at once. What others earn from it follows at the next recompute. A bare address means that wallet on every chain that is followed.",
        access: "admin",
        params: SourcePath,
        body: z.object({
          weight: z
            .number()
            .min(0)
            .max(1)
            .nullable()
            .describe("0 silences it for good. Null lets it earn weight like any other."),
        }),
        replies: { 200: SourceAnswer },
        touches: ({
          body: {
            source: { id },
          },
        }) => ({ type: "source", id }),
        async handle({ db, params, body: { weight }, now }) {
          // In the order in which the follower makes sources, so that the two cannot deadlock.
          const onChains = (await idsMeantBy(db, params.id)).sort((a, b) => (keyOf(a) < keyOf(b) ? -1 : 1));
          for (const id of onChains) await setAnchor(db, id, weight, now);
          return ok({ source: showSource(await setAnchor(db, params.id, weight, now)) });
        },
        afterCommit: async (reply) => weights.applyChanges().then(() => reply),
      }),
      endpoint({
        operationId: "getSource",
        method: "get",
        path: "/admin/sources/{id}",
        summary: "A source's weight, and the reason for it",
        access: "admin",
        isForModerators: true,
        params: SourcePath,
        replies: { 200: SourceAnswer },
        problems: [404],
        async handle({ db, params }) {
          const [found] = await db
            .select({ row: source, voucherId: voucher.id })
            .from(source)
            .leftJoin(voucher, eq(voucher.key, source.voucherKey))
            .where(eq(source.key, keyOf(params.id)));
          const why = `${brief(params.id)} has given no evidence, and has not been made an anchor`;
          if (!found) throw new Problem(404, "source_not_found", why);
          return ok({ source: showSource(found.row, found.voucherId) });
        },
      }),
      endpoint({
        operationId: "listAnchors",
        method: "get",
        path: "/admin/sources",
        summary: "The anchors. An account shows here from its first evidence on.",
        access: "admin",
        isForModerators: true,
        query: z.object(PAGE_QUERY),
        replies: { 200: z.object({ sources: z.array(Source), nextCursor: NextCursor }) },
        async handle({ db, query }) {
          const where = [sql`anchor_weight is not null and before_bar -> 'anchorWeight' is distinct from 'null'`];
          const page = await pageOf(db.select().from(source), query, {
            by: [source.key, (row) => row.key],
            where,
            rising: true,
          });
          return listed("sources", page, showSource);
        },
      }),
      endpoint({
        operationId: "recomputeWeights",
        method: "post",
        path: "/admin/sources/recompute",
        summary: "Recompute all weights now, and answer when the scores are current",
        access: "admin",
        replies: { 200: z.object({ sources: z.int(), sourcesWithWeight: z.int(), agentsRescored: z.int() }).partial() },
        touches: () => ({ type: "registry" }),
        handle: () => ok({}),
        afterCommit: async () => ok(await weights.recompute()),
      }),
    ],
  };
}
