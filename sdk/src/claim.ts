import { canonicalAgentId } from "./agent-id.ts";

/**
 * What the holder of an agent id signs to let an account own its profile. A wallet signs it with `signMessage`.
 * @param claim.expiresAt Unix seconds, at most an hour ahead.
 */
export function claimMessage(claim: { accountId: string; agentId: string; expiresAt: number }): string {
  return `Agent Trust Registry: let the account ${claim.accountId} own the profile of ${canonicalAgentId(claim.agentId)}. Expires at ${claim.expiresAt}.`;
}
