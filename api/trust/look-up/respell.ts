import { type Db, isJsonObject, type Respell } from "../../core/index.ts";
import { isKnownAgent } from "../verdict/known.ts";
import { CAIP_TOKEN, tokenNamedBy } from "../verdict/token-names.ts";

/** The fields of requests that name an agent. */
const NAMING = ["id", "agentId", "seller"];

/** A CAIP name of a token means that token, unless something was stored under the name, which must stay readable. */
export async function agentMeantBy(db: Db, name: string): Promise<string> {
  const token = await tokenNamedBy(db, name);
  return token === undefined || (await isKnownAgent(db, name)) ? name : token;
}

/** Lets every route and page take such names. */
export function respelling(db: Db): Respell {
  return async ({ params, query, body }) => {
    const limits: unknown = isJsonObject(body) ? body.sellerLimits : undefined;
    for (const part of [params, query, body].concat(limits)) {
      if (!isJsonObject(part)) continue;
      for (const field of NAMING) {
        const name = part[field];
        if (typeof name === "string" && CAIP_TOKEN.test(name)) part[field] = await agentMeantBy(db, name);
      }
    }
  };
}
