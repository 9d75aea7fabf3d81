import {
  ADJUSTMENT_CAUSES,
  AGENT_STATES,
  ATTESTATION_TYPES,
  AUTONOMY_LEVELS,
  enumName,
  PARTIES,
  PROOFS,
  VALIDATOR_TYPES,
} from "../../../sdk/src/enums.ts";
import type { EventArgs } from "../../columns.ts";
import { storableText } from "../chain-text.ts";

const ENUM_OF_ARG: Record<string, readonly string[]> = {
  oldState: AGENT_STATES,
  newState: AGENT_STATES,
  oldLevel: AUTONOMY_LEVELS,
  newLevel: AUTONOMY_LEVELS,
  attestationType: ATTESTATION_TYPES,
  validatorType: VALIDATOR_TYPES,
  cause: ADJUSTMENT_CAUSES,
  party: PARTIES,
  proof: PROOFS,
};

/** An event's arguments as the history shows them: enums by name, times in ISO 8601, and without the agent itself. */
export function readableArgs(args: object): EventArgs {
  const readable: EventArgs = {};
  for (const [name, value] of Object.entries(args) as [string, EventArgs[string] | bigint][]) {
    const names = ENUM_OF_ARG[name];
    if (name === "agentId" || name === "agentDid") continue;
    else if (names) readable[name] = enumName(names, Number(value));
    else if (name === "expiresAt") readable[name] = value ? new Date(Number(value) * 1000).toISOString() : null;
    else if (typeof value === "string") readable[name] = storableText(value);
    else readable[name] = typeof value === "bigint" ? value.toString() : value;
  }
  return readable;
}
