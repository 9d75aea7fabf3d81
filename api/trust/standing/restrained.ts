// The lists of the banned and the quarantined.
import { z } from "@hono/zod-openapi";
import { sql } from "drizzle-orm";
import type { Tray } from "../../accounts/index.ts";
import { type Endpoint, endpoint, listed, NextCursor, PAGE_QUERY, pageByTime, Time } from "../../core/index.ts";
import { standing } from "./tables.ts";

const Ban = z
  .object({
    agentId: z.string().describe("An agent's id, a wallet, or an origin as its did:web"),
    reason: z.string().nullable().describe("Public"),
    manual: z.boolean().describe("Whether staff decided it, and not the daily review"),
    since: Time.nullable().describe("When the ban began"),
  })
  .openapi("Ban");

export const bannedRoute: Endpoint = endpoint({
  operationId: "listBanned",
  method: "get",
  path: "/admin/banned",
  summary: "The banned agents, wallets and origins, newest first",
  access: "admin",
  isForModerators: true,
  query: z.object(PAGE_QUERY),
  replies: { 200: z.object({ banned: z.array(Ban).describe("Newest first"), nextCursor: NextCursor }) },
  async handle({ db, query }) {
    const page = await pageByTime(db.select().from(standing), query, {
      by: [standing.since, standing.agentKey, (row) => [row.since, row.agentKey]],
      where: [sql`status = 'banned'`],
    });
    return listed("banned", page, ({ agentId, reason, cause, since }) => ({
      ...{ agentId, reason, manual: cause === null },
      since: since?.toISOString() ?? null,
    }));
  },
});

export const quarantines: Tray<{ reason: string | null }> = {
  kind: "quarantine",
  waiting: () => sql`
    select agent_id as id, since, agent_id, json_build_object('reason', reason, 'manual', is_manual) as facts
    from ${standing} where status = 'quarantine'`,
  summarize: ({ reason }) => `In quarantine${reason ? `: ${reason}` : ""}`,
};
