import type { EventArgs } from "../../../indexer/columns.ts";
import { countsInFull, registrationBy } from "../../agents/index.ts";
import type { Db, Notice, NoticeType } from "../../core/index.ts";
import { INCIDENT_POINTS, readKnown } from "../../trust/index.ts";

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

/** What a record that may be a squatter's does by itself is no news of the agent, so only its maker hears of it. */
export async function noticesOf(db: Db, events: AgentEvent[], now: Date): Promise<Notice[]> {
  const all = events.flatMap((event) => {
    const notice = noticeOf(event);
    return notice ? [{ event, notice }] : [];
  });
  const dids = [...new Set(all.map(({ event }) => event.did))];
  const known = new Map(await Promise.all(dids.map(async (did) => [did, await readKnown(db, did, now)] as const)));

  const notices: Notice[] = [];
  for (const { event, notice } of all) {
    const { found, part } = known.get(event.did) ?? {};
    if (!found || !part?.attribution) continue;
    const isByRole = part.attribution !== "none" && isRolesAct(event, part.chain?.isEndedByGuardian === true);
    if (countsInFull(part.attribution) || isByRole) notices.push(notice);
    else {
      const maker = await registrationBy(db, found);
      if (maker) notices.push({ ...notice, onlyFor: maker.accountId });
    }
  }
  return notices;
}

function isRolesAct({ name, args }: AgentEvent, isEndedByGuardian: boolean): boolean {
  if (name !== "AgentStateChanged") return name !== "AgentPromoted" && name !== "AgentDemoted";
  return (
    [args.oldState, args.newState].includes("suspended") || (args.newState === "decommissioned" && isEndedByGuardian)
  );
}

function noticeOf({ did, name, args, blockNumber, transactionHash }: AgentEvent): Notice | undefined {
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
