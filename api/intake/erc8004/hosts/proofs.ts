import { arrayContains, eq, sql } from "drizzle-orm";
import { fetchNamedTokens, type NamedToken, nameOfToken } from "../../../agents/index.ts";
import { arrayOf, columnOf, type Db, type Outbound, type Platform } from "../../../core/index.ts";
import { lockAgents } from "../lock.ts";
import { tokenAgent, type TokenAgent } from "../tables.ts";
import { claimsOf } from "./claims.ts";
import { FAILURES_FORGIVEN, nextTryAt } from "./schedule.ts";
import { namedToken, remoteHost, type RemoteHost } from "./tables.ts";

/** A new or changed file makes a domain that does not name its agent be asked again, but no sooner than this. */
const LEAST_GAP = "5 minutes";
const AGENTS_AT_ONCE = 200;

/** The address of a chain's Identity registry, if that chain is followed. */
export type RegistryOf = (chainId: number) => string | undefined;

/** Keeps `provenDomains` true to the agents' files, and to what their domains say. */
export class Proofs {
  readonly #db: Db;
  readonly #outbound: Outbound;
  readonly #clock: () => Date;
  readonly #registryOf: RegistryOf;

  constructor({ db, outbound, clock }: Platform, registryOf: RegistryOf) {
    this.#db = db;
    this.#outbound = outbound;
    this.#clock = clock;
    this.#registryOf = registryOf;
  }

  tokenOf({ chainId, tokenId }: Pick<TokenAgent, "chainId" | "tokenId">): NamedToken | undefined {
    const registry = this.#registryOf(chainId)?.toLowerCase();
    return registry === undefined ? undefined : { chainId, registry, tokenId };
  }

  /** For locked agents whose files have changed. Gives the hosts that are due to be asked. */
  async follow(tx: Db, agents: TokenAgent[], now: Date): Promise<string[]> {
    const origins = new Map(agents.flatMap((agent) => [...claimsOf(agent, this.tokenOf(agent)).toAsk]));
    // This locks the hosts, so an answer of theirs is either read below, or stored once these agents are there to follow it.
    await tx.execute(sql`
      insert into ${remoteHost} (host, origin, due_at)
      select key, value, ${now.toISOString()} from json_each_text(${JSON.stringify(Object.fromEntries(origins))}) order by key
      on conflict (host) do update set origin = excluded.origin, due_at = coalesce(${remoteHost.dueAt}, excluded.due_at)`);
    const unproven = await this.#prove(tx, agents);
    const waiting = await tx
      .update(remoteHost)
      .set({ dueAt: sql`least(due_at, case when failures = 0 then asked_at + ${LEAST_GAP}::interval end)` })
      .where(sql`${remoteHost.host} = any(${arrayOf(unproven, "text")})`)
      .returning();
    return waiting.filter(({ dueAt }) => dueAt !== null && dueAt <= now).map(({ host }) => host);
  }

  /** One request, for all agents on a host. Gives how long the host asks to be left alone. */
  async ask({ host, origin, failures: failedBefore, validators }: RemoteHost): Promise<number | undefined> {
    if (origin === null || (await this.#dropIfUnwanted(host))) return undefined;
    const answer = await fetchNamedTokens(this.#outbound, origin, validators ?? undefined);
    const fault = "fault" in answer ? answer : undefined;
    const failures = fault?.isUnavailable ? failedBefore + 1 : 0;
    const stands = fault?.isUnchanged === true || (failures > 0 && failures <= FAILURES_FORGIVEN);

    const now = this.#clock();
    const state = { askedAt: now, dueAt: nextTryAt(now, failures, fault?.pauseMs), failures };
    await this.#db.transaction(async (tx) => {
      await tx
        .update(remoteHost)
        .set(stands ? state : { ...state, validators: "tokens" in answer ? answer.validators : null })
        .where(eq(remoteHost.host, host));
      if (stands) return;
      const names = [...new Set("tokens" in answer ? answer.tokens.map(nameOfToken) : [])];
      await tx.delete(namedToken).where(eq(namedToken.host, host));
      await tx.execute(sql`insert into ${namedToken} (host, token) select ${host}, unnest(${arrayOf(names, "text")})`);
    });
    await this.#passOn(host);
    return fault?.pauseMs;
  }

  #dropIfUnwanted(host: string): Promise<boolean> {
    return this.#db.transaction(async (tx) => {
      await tx.select().from(remoteHost).where(eq(remoteHost.host, host)).for("update");
      if ((await tx.$count(tokenAgent, arrayContains(tokenAgent.askedDomains, [host]))) > 0) return false;
      await tx.delete(remoteHost).where(eq(remoteHost.host, host));
      return true;
    });
  }

  /** To the agents of which a host now says otherwise. */
  async #passOn(host: string): Promise<void> {
    const { agentKey, chainId, tokenId, provenDomains, askedDomains } = tokenAgent;
    const agents = await this.#db
      .select({ agentKey, chainId, tokenId, provenDomains })
      .from(tokenAgent)
      .where(arrayContains(askedDomains, [host]));
    const named = await this.#db.select().from(namedToken).where(eq(namedToken.host, host));
    const names = new Set(named.map(({ token }) => token));
    const keys = agents
      .filter((agent) => (agent.provenDomains ?? []).includes(host) !== names.has(this.#nameOf(agent)))
      .map((agent) => agent.agentKey);
    while (keys.length > 0) {
      const some = keys.splice(0, AGENTS_AT_ONCE);
      await this.#db.transaction(async (tx) => this.#prove(tx, await lockAgents(tx, some)));
    }
  }

  /** Gives the hosts that do not name one of their agents. */
  async #prove(tx: Db, agents: TokenAgent[]): Promise<string[]> {
    const claimed = agents.map((agent) => {
      const { serving, toAsk } = claimsOf(agent, this.tokenOf(agent));
      return { key: agent.agentKey, token: this.#nameOf(agent), serving, asked: [...toAsk.keys()] };
    });
    const { rows } = await tx.execute<{ asked: string[]; proven: string[] }>(sql`
      update ${tokenAgent} set asked_domains = n.asked,
        proven_domains = array(select unnest(n.serving) union select host from ${namedToken} d where host = any(n.asked) and d.token = n.token order by 1)
      from json_to_recordset(${JSON.stringify(claimed)}) n(key uuid, token text, serving text[], asked text[])
      where agent_key = n.key and agent_key = any(${columnOf(claimed, "key")})
      returning n.asked, proven_domains as proven`);
    return [...new Set(rows.flatMap(({ asked, proven }) => asked.filter((host) => !proven.includes(host))))];
  }

  #nameOf(agent: Pick<TokenAgent, "chainId" | "tokenId">): string {
    const token = this.tokenOf(agent);
    return token ? nameOfToken(token) : "";
  }
}
