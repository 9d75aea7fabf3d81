import type { EventArgs } from "../../../indexer/columns.ts";
import type { Notice, NoticeType } from "../../core/index.ts";
import { INCIDENT_POINTS } from "../../trust/index.ts";

export interface AgentEvent {
  did: string;
  name: string;
  args: EventArgs;
  blockNumber: number;
  transactionHash: string;
}

const NOTICE_OF_EVENT: Record<string, NoticeType> = {
  AgentPromoted: "agent.promoted",
  AgentDemoted: "agent.demoted",
  AgentStateChanged: "agent.state_changed",
  AttestationAdded: "attestation.added",
  AttestationRevoked: "attestation.revoked",
  AttestationLapsed: "attestation.revoked",
  ScoreAdjusted: "agent.incident",
};

export const ANNOUNCED_EVENTS = Object.keys(NOTICE_OF_EVENT);

export function noticeOf({ did, name, args, blockNumber, transactionHash }: AgentEvent): Notice | undefined {
  const type = NOTICE_OF_EVENT[name];
  if (type === undefined) return undefined;
  const place = { blockNumber, transactionHash };
  if (type !== "agent.incident") {
    // An attestation's own score must not be taken for the agent's, which every delivery has.
    const { score: attestationScore, ...rest } = args;
    const reason = type === "attestation.revoked" ? (name === "AttestationLapsed" ? "lapsed" : "revoked") : undefined;
    return { type, agentId: did, details: { ...rest, attestationScore, reason, ...place } };
  }
  if (args.cause === "reporter" || Number(args.delta) > INCIDENT_POINTS) return undefined;
  return {
    type,
    agentId: did,
    details: { eventType: `chain_${String(args.cause).replaceAll("-", "_")}`, points: args.delta, ...place },
  };
}
