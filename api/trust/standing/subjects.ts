// Staff can restrain a wallet or an origin before anything is known of it, since a look-up would still find that.
import { holderKeyOf, hostOf, originIdOf } from "../../agents/index.ts";
import { AgentId, brief, type Db, Problem } from "../../core/index.ts";
import { isKnownAgent } from "../verdict/known.ts";
import { tokenNamedBy } from "../verdict/token-names.ts";

/** The ids that a ban, a quarantine or their end is for. A URL stands for its origin, and for an agent of that very id. */
export async function subjectsMeantBy(db: Db, id: string): Promise<string[]> {
  const token = await tokenNamedBy(db, id);
  if (token && (await isKnownAgent(db, token))) return [id, token];
  const url = /^https?:\/\//.test(id) ? URL.parse(id) : null;
  const originId = url && hostOf(url.href) ? AgentId.safeParse(originIdOf(url)).data : undefined;
  if (await isKnownAgent(db, id)) return originId && url?.pathname === "/" ? [id, originId] : [id];
  if (originId) return [originId];
  if (holderKeyOf(id) !== null || /^did:(pkh:|web:[^:]+$)/.test(id)) return [id];
  throw new Problem(
    404,
    "agent_not_found",
    `Nothing is known of an agent ${brief(id)}. Give a wallet as its address or did:pkh, and an origin as https://example.com.`,
  );
}
