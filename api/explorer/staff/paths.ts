import { pathWith } from "../site/address.ts";

export const PATHS = {
  inbox: "/console/inbox",
  reports: "/console/inbox/reports",
  disputes: "/console/inbox/disputes",
  decided: "/console/decided",
  evidence: "/console/evidence",
  standing: "/console/standing",
  banned: "/console/banned",
  voids: "/console/voids",
  anchors: "/console/anchors",
  accounts: "/console/accounts",
  staff: "/console/staff",
  audit: "/console/audit",
} as const;

/** Where staff see an agent's evidence, and decide about it. */
export function evidenceHref(agentId: string, show?: string): string {
  return pathWith(PATHS.evidence, { agentId, show });
}
