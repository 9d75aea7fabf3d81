import { erc8004AgentId } from "../../../sdk/src/erc8004.ts";
import { describeAgent } from "../../agents/index.ts";
import type { Erc8004Settings } from "../../chain/index.ts";
import {
  AgentId,
  type Db,
  fetchJsonObject,
  isJsonObject,
  isLoopbackHost,
  type JsonObject,
  type Outbound,
} from "../../core/index.ts";
import { findTokenAgent } from "../../intake/index.ts";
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
  readonly #erc8004: Erc8004Settings | undefined;
  readonly #remembered = new Map<string, { named: Promise<Named[]>; until: number }>();

  constructor(outbound: Outbound, erc8004: Erc8004Settings | undefined) {
    this.#outbound = outbound;
    this.#erc8004 = erc8004;
  }

  async at(db: Db, url: URL, now: Date): Promise<Judgement[]> {
    const host = hostOf(url.href) ?? "";
    const isLoopback = isLoopbackHost(url.hostname);
    const named = await this.#namedBy(`${isLoopback ? url.protocol : "https:"}//${host}`, now);

    const ids = new Set<string>();
    for (const { agentId, isServed } of named)
      if (isServed || (await endpointsOf(db, agentId, now)).some((endpoint) => hostOf(endpoint) === host))
        ids.add(agentId);
    return Promise.all([...ids].map((agentId) => judge(db, agentId, now)));
  }

  #namedBy(origin: string, now: Date): Promise<Named[]> {
    const known = this.#remembered.get(origin);
    if (known && known.until > now.getTime()) return known.named;
    if (this.#remembered.size >= MOST_REMEMBERED) this.#remembered.clear();
    const named = this.#fetch(origin);
    this.#remembered.set(origin, { named, until: now.getTime() + REMEMBERED_MS });
    // A domain that has just published its file should not have to wait.
    void named.then((found) => found.length === 0 && this.#remembered.delete(origin));
    return named;
  }

  async #fetch(origin: string): Promise<Named[]> {
    const read = async (file: string): Promise<JsonObject> => {
      const fetched = await fetchJsonObject(this.#outbound, `${origin}/.well-known/${file}`);
      return "json" in fetched ? fetched.json : {};
    };
    const erc8004 = this.#erc8004;
    const [document, tokens] = await Promise.all([
      read("did.json"),
      erc8004 ? read("agent-registration.json").then((file) => tokensIn(file, erc8004)) : [],
    ]);
    return [...didsIn(document, new URL(origin).host), ...tokens].slice(0, MOST_AGENTS);
  }
}

function hostOf(endpoint: unknown): string | undefined {
  const url = typeof endpoint === "string" ? URL.parse(endpoint) : null;
  return url ? url.hostname.replace(/\.+$/, "") + (url.port && `:${url.port}`) : undefined;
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

function tokensIn({ registrations }: JsonObject, { chain: { chainId, registry } }: Erc8004Settings): Named[] {
  return listOf(registrations)
    .filter(isJsonObject)
    .filter(
      ({ agentRegistry }) =>
        typeof agentRegistry === "string" &&
        agentRegistry.toLowerCase() === `eip155:${chainId}:${registry}`.toLowerCase(),
    )
    .map(({ agentId }) => (typeof agentId === "number" || typeof agentId === "string" ? String(agentId) : ""))
    .filter((tokenId) => /^\d{1,78}$/.test(tokenId))
    .map((tokenId) => ({ agentId: erc8004AgentId(chainId, tokenId), isServed: false }));
}

async function endpointsOf(db: Db, agentId: string, now: Date): Promise<unknown[]> {
  const [{ profile }, token] = [await describeAgent(db, agentId, now), await findTokenAgent(db, agentId)];
  return [profile?.endpoint, ...(token?.file?.services ?? []).map(({ endpoint }) => endpoint)];
}
