import { erc8004AgentId } from "../../../sdk/src/erc8004.ts";
import { describeAgent } from "../../agents/index.ts";
import { type Erc8004Chain, listErc8004Chains } from "../../chain/index.ts";
import { AgentId, type Db, fetchJsonObject, isJsonObject, type JsonObject, type Outbound } from "../../core/index.ts";
import { fetchNamedTokens, findTokenAgent, hostOf, type NamedToken, originOf } from "../../intake/index.ts";
import { judge, type Judgement } from "../../trust/index.ts";

const REMEMBERED_MS = 60_000;
const MOST_REMEMBERED = 1000;
const MOST_AGENTS = 100;

/** An agent that a domain names. `isServed` if the file that names it is the agent's own, and lists an endpoint there. */
interface Named {
  agentId: string;
  isServed: boolean;
}

/** Finds the agents behind a URL. The domain must name the agent, and the agent must list an endpoint on the domain. */
export class DomainAgents {
  readonly #outbound: Outbound;
  readonly #remembered = new Map<string, { named: Promise<Named[]>; until: number }>();

  constructor(outbound: Outbound) {
    this.#outbound = outbound;
  }

  async at(db: Db, url: URL, now: Date): Promise<Judgement[]> {
    const host = hostOf(url.href) ?? "";
    const named = await this.#namedBy(originOf(url), await listErc8004Chains(db), now);

    const ids = new Set<string>();
    for (const { agentId, isServed } of named)
      if (isServed || (await endpointsOf(db, agentId, now)).some((endpoint) => hostOf(endpoint) === host))
        ids.add(agentId);
    return Promise.all([...ids].map((agentId) => judge(db, agentId, now)));
  }

  #namedBy(origin: string, chains: Erc8004Chain[], now: Date): Promise<Named[]> {
    const known = this.#remembered.get(origin);
    if (known && known.until > now.getTime()) return known.named;
    if (this.#remembered.size >= MOST_REMEMBERED) this.#remembered.clear();
    const named = this.#fetch(origin, chains);
    this.#remembered.set(origin, { named, until: now.getTime() + REMEMBERED_MS });
    // A domain that has just published its file should not have to wait.
    void named.then((found) => found.length === 0 && this.#remembered.delete(origin));
    return named;
  }

  async #fetch(origin: string, chains: Erc8004Chain[]): Promise<Named[]> {
    const [fetched, named] = await Promise.all([
      fetchJsonObject(this.#outbound, `${origin}/.well-known/did.json`),
      chains.length > 0 ? fetchNamedTokens(this.#outbound, origin) : undefined,
    ]);
    const document = "json" in fetched ? fetched.json : {};
    const tokens = named && "tokens" in named ? tokensIn(named.tokens, chains) : [];
    return [...didsIn(document, new URL(origin).host), ...tokens].slice(0, MOST_AGENTS);
  }
}

const listOf = (value: unknown): unknown[] => [value ?? []].flat();
const idsAmong = (values: unknown[]): string[] => values.flatMap((value) => AgentId.safeParse(value).data ?? []);

function didsIn(document: JsonObject, host: string): Named[] {
  const [did] = idsAmong([document.id]);
  if (did !== `did:web:${host.replace(":", "%3A")}`) return [];
  const endpoints = listOf(document.service)
    .filter(isJsonObject)
    .flatMap(({ serviceEndpoint }) => listOf(serviceEndpoint));
  return [
    { agentId: did, isServed: endpoints.some((endpoint) => hostOf(endpoint) === host) },
    ...idsAmong(listOf(document.alsoKnownAs)).map((agentId) => ({ agentId, isServed: false })),
  ];
}

function tokensIn(tokens: NamedToken[], chains: Erc8004Chain[]): Named[] {
  return tokens
    .filter(({ chainId, registry }) =>
      chains.some((chain) => chain.chainId === chainId && chain.identity.toLowerCase() === registry),
    )
    .map(({ chainId, tokenId }) => ({ agentId: erc8004AgentId(chainId, tokenId), isServed: false }));
}

async function endpointsOf(db: Db, agentId: string, now: Date): Promise<unknown[]> {
  const [{ profile }, token] = [await describeAgent(db, agentId, now), await findTokenAgent(db, agentId)];
  return [profile?.endpoint, ...(token?.file?.services ?? []).map(({ endpoint }) => endpoint)];
}
