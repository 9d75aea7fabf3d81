import { agent, chainEvent, roleMember } from "ponder:schema";
import type { Hex } from "viem";
import { hashOf, type Log, onAgentEvent, onEvent, rulesSince } from "./mirror.ts";

const GUARDIAN_ROLE = hashOf("GUARDIAN_ROLE");

// AgentStateChanged has changed the record. These two only go into the history.
onAgentEvent("AgentEndedByGuardian", () => ({}));
onEvent("AgentDecommissioned", async (log) => {
  log.notes.byGuardian = await wasGuardian(log);
});

async function wasGuardian({ db, agentId, sequence, parties }: Log<"AgentDecommissioned">): Promise<boolean> {
  const { from, to } = parties();
  const previous = await db.find(chainEvent, { sequence: sequence - 1 });
  if ((await rulesSince(db)) !== Infinity) return previous?.name === "AgentEndedByGuardian";
  if (previous?.args.oldState === "suspended") return true;

  // Version 1 did not say who called. A contract wallet is the transaction's target, and any other its sender.
  const callers = [from, to].filter((party) => party !== null).map((party) => party.toLowerCase() as Hex);
  const row = agentId && (await db.find(agent, { id: agentId }));
  if (row && callers.includes(row.controller.toLowerCase() as Hex)) return false;
  for (const account of callers) if (await db.find(roleMember, { role: GUARDIAN_ROLE, account })) return true;
  return false;
}
