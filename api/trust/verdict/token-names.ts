// An ERC-8004 agent is scored as erc8004:<chain>:<token>, and other tools name it by its registry's CAIP name.
import { erc8004AgentId } from "../../../sdk/src/erc8004.ts";
import { chainOfToken } from "../../chain/index.ts";
import type { Db } from "../../core/index.ts";

/** CAIP-19, or the registry's CAIP-10 name and then the token. Ids that are no DIDs are in lower case. */
export const CAIP_TOKEN = /^(?:erc8004:)?eip155:(\d{1,15})(?::|\/erc721:)(0x[\da-f]{40})[:/#](\d{1,78})$/;

/** The id of the token that this is a CAIP name of, if its registry is or was followed. Any other id costs no query. */
export async function tokenNamedBy(db: Db, name: string): Promise<string | undefined> {
  const [, chainId, registry, tokenId] = CAIP_TOKEN.exec(name) ?? [];
  if (tokenId === undefined) return undefined;
  const agentId = erc8004AgentId(Number(chainId), BigInt(tokenId));
  return (await chainOfToken(db, agentId))?.identity.toLowerCase() === registry ? agentId : undefined;
}
