import { index, onchainTable, primaryKey } from "ponder";
import * as columns from "./columns.ts";

export const head = onchainTable("head", columns.head);
export const registry = onchainTable("registry", { ...columns.registry, ...columns.added.registry });
export const operator = onchainTable("operator", columns.operator);
export const validator = onchainTable("validator", columns.validator);

export const roleMember = onchainTable("role_member", columns.roleMember, (table) => ({
  pk: primaryKey({ columns: [table.role, table.account] }),
}));

export const agent = onchainTable("agent", { ...columns.agent, ...columns.added.agent }, (table) => ({
  ranking: index("agent_ranking").on(table.trustScore, table.seniority),
  byState: index("agent_by_state").on(table.state, table.trustScore, table.seniority),
  byLevel: index("agent_by_level").on(table.autonomyLevel, table.trustScore, table.seniority),
  byOperator: index("agent_by_operator").on(table.operatorId, table.trustScore, table.seniority),
  byCapability: index("agent_by_capability").using("gin", table.capabilities),
  byController: index("agent_by_controller").on(table.controller),
  byChange: index("agent_by_change").on(table.changesAt),
  byStamp: index("agent_by_stamp").on(table.stampBlock),
  byRefresh: index("agent_by_refresh").on(table.refreshDue),
  byUnsharedBar: index("agent_by_unshared_bar").on(table.hasUnsharedBar),
}));

export const attestation = onchainTable(
  "attestation",
  { ...columns.attestation, ...columns.added.attestation },
  (table) => ({
    pk: primaryKey({ columns: [table.agentId, table.place] }),
    byAgent: index("attestation_by_agent").on(table.agentId, table.sequence),
    byValidator: index("attestation_by_validator").on(table.validatorId),
    byPrunable: index("attestation_by_prunable").on(table.prunable),
  }),
);

export const penalty = onchainTable("penalty", columns.penalty, (table) => ({
  pk: primaryKey({ columns: [table.agentId, table.sequence] }),
}));

export const consent = onchainTable("consent", columns.consent, (table) => ({
  pk: primaryKey({ columns: [table.agentId, table.validatorId] }),
}));

export const scoreDay = onchainTable("score_day", columns.scoreDay, (table) => ({
  pk: primaryKey({ columns: [table.agentId, table.day] }),
}));

export const chainEvent = onchainTable("chain_event", columns.chainEvent, (table) => ({
  byAgent: index("chain_event_by_agent").on(table.agentId, table.sequence),
}));
