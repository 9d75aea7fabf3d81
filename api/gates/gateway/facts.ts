import { type SQL, sql } from "drizzle-orm";
import { configHistory, profile } from "../../agents/index.ts";
import { batched, type Db, prepared } from "../../core/index.ts";
import {
  type Conduct,
  DEFAULT_SETTINGS,
  IDENTITY_PARTS,
  NO_CONDUCT,
  type ProfileSigns,
  type TrustSettings,
} from "./composite.ts";
import { type Policy, policy, receiptChain, trustSettings } from "./tables.ts";

export interface Question {
  accountId: string;
  agentKey: string;
  /** Given to find its policy too. */
  action?: string;
}

export interface Facts extends ProfileSigns {
  conduct: Conduct;
  settings: TrustSettings;
  /** The most specific that matches the action. */
  policy: Policy | null;
}

const list = (name: string, type: string): SQL => sql`${sql.placeholder(name)}::${sql.raw(type)}[]`;

const factsQuery = prepared((db) =>
  db
    .select({
      conduct: sql<Conduct | null>`(
        select json_build_object('receipts', receipts, 'earned', earned, 'weightedResults', weighted_results, 'totalWeight', total_weight)
        from ${receiptChain} where account_id = asked.account and agent_key = asked.agent)`,
      settings: sql<TrustSettings | null>`(select settings from ${trustSettings} where account_id = asked.account)`,
      identity: sql<string[] | null>`(
        select array_agg(part) from ${profile}, unnest(${sql.raw(`'{${IDENTITY_PARTS.join()}}'::text[]`)}) part
        where agent_key = asked.agent and description -> part <> '[]')`,
      configChangedAt: sql<number[] | null>`(select changed_at from ${configHistory} where agent_key = asked.agent)`,
      policy: sql<Policy | null>`(
        select json_build_object('action', action, 'requiredTier', required_tier, 'requiredScore', required_score, 'requiredAutonomy', required_autonomy, 'minVerdict', min_verdict)
        from ${policy} where account_id = asked.account and asked.name is not null
          and (action = asked.name or (right(action, 1) = '*' and starts_with(asked.name, left(action, -1)))
            or (left(action, 1) = '*' and right(asked.name, length(action) - 1) = substr(action, 2)))
        order by action = asked.name desc, left(action, 1) = '*', length(action) desc limit 1)`,
    })
    .from(
      sql`unnest(${list("accounts", "text")}, ${list("agents", "uuid")}, ${list("actions", "text")}) with ordinality asked(account, agent, name, place)`,
    )
    .orderBy(sql`asked.place`)
    .prepare("gateway_facts"),
);

export async function factsOfAll(db: Db, questions: Question[]): Promise<Facts[]> {
  const rows = await factsQuery(db).execute({
    accounts: questions.map(({ accountId }) => accountId),
    agents: questions.map(({ agentKey }) => agentKey),
    actions: questions.map(({ action }) => action ?? null),
  });
  return rows.map((row) => ({
    conduct: row.conduct ?? NO_CONDUCT,
    settings: row.settings ?? DEFAULT_SETTINGS,
    identity: row.identity ?? [],
    configChangedAt: row.configChangedAt ?? [],
    policy: row.policy,
  }));
}

export const factsOf = batched(factsOfAll);
