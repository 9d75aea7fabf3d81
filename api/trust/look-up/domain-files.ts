import { and, eq, lt, or, sql } from "drizzle-orm";
import { erc8004AgentId } from "../../../sdk/src/erc8004.ts";
import { fetchNamedTokens, hostOf, originIdOf } from "../../agents/index.ts";
import { type Erc8004Chain, listErc8004Chains } from "../../chain/index.ts";
import {
  AgentId,
  batched,
  DAY_MS,
  type Db,
  type FetchFault,
  fetchJsonObject,
  isJsonObject,
  type Outbound,
  prepared,
} from "../../core/index.ts";
import { domainFile, type DomainFile, type Named } from "./tables.ts";

const FRESH_MS = 60_000;
const KEPT_DAYS = { withAgents: 365, without: 7 };

const filesQuery = prepared((db) =>
  db
    .select()
    .from(domainFile)
    .where(sql`origin = any(${sql.placeholder("origins")})`)
    .prepare("domain_files"),
);
const rememberedAt = batched(async (db, origins: string[]) => {
  const byOrigin = Map.groupBy(await filesQuery(db).execute({ origins }), ({ origin }) => origin);
  return origins.map((origin) => byOrigin.get(origin) ?? []);
});

export interface Asking {
  /** May refuse. */
  beforeFetch: () => Promise<void>;
  /** Goes by what is remembered of a domain, if anything is, and refreshes that afterwards. */
  neverWaits?: boolean | undefined;
}

/** Reads which agents a domain names, and remembers that for all replicas. */
export class DomainFiles {
  readonly #db: Db;
  readonly #outbound: Outbound;
  readonly #fetching = new Map<string, Promise<DomainFile[]>>();

  constructor(db: Db, outbound: Outbound) {
    [this.#db, this.#outbound] = [db, outbound];
  }

  async at(origin: string, now: Date, { beforeFetch, neverWaits }: Asking): Promise<DomainFile[]> {
    const known = await rememberedAt(this.#db, origin);
    const isRecent = known.some(({ triedAt }) => now.getTime() - triedAt.getTime() < FRESH_MS);
    // Whoever can wait sees at once that a domain has published its first file.
    if (isRecent && (neverWaits || known.some(({ named }) => named.length > 0))) return known;
    await beforeFetch();
    const fetching =
      this.#fetching.get(origin) ?? this.#fetch(origin, now).finally(() => this.#fetching.delete(origin));
    this.#fetching.set(origin, fetching);
    if (!neverWaits || known.length === 0) return fetching;
    // If this cannot be stored, the next look-up tries again.
    fetching.catch(() => undefined);
    return known;
  }

  async #fetch(origin: string, triedAt: Date): Promise<DomainFile[]> {
    const chains = await listErc8004Chains(this.#db);
    const [did, erc8004] = await Promise.all([
      this.#didsAt(origin),
      chains.length > 0 ? this.#tokensAt(origin, chains) : [],
    ]);
    const rows = (["did", "erc8004"] as const).map((file) => {
      const read = { did, erc8004 }[file];
      // Only a domain that says that its file is gone has taken back what that named.
      const isUnreadable = "fault" in read && !read.isGone;
      return { origin, file, named: "fault" in read ? [] : read, triedAt, isUnreadable };
    });
    const named = sql`case when excluded.is_unreadable then ${domainFile.named} else excluded.named end`;
    return this.#db
      .insert(domainFile)
      .values(rows)
      .onConflictDoUpdate({
        target: [domainFile.origin, domainFile.file],
        set: { named, triedAt, isUnreadable: sql`excluded.is_unreadable` },
      })
      .returning();
  }

  async #didsAt(origin: string): Promise<Named[] | FetchFault> {
    const fetched = await fetchJsonObject(this.#outbound, `${origin}/.well-known/did.json`);
    if ("fault" in fetched) return fetched;
    const [{ id, service, alsoKnownAs }, { host }] = [fetched.json, new URL(origin)];
    const [did] = idsAmong(id);
    if (did !== originIdOf(new URL(origin))) return [];
    const endpoints = listOf(service)
      .filter(isJsonObject)
      .flatMap(({ serviceEndpoint }) => listOf(serviceEndpoint));
    return [
      { agentId: did, isServed: endpoints.some((endpoint) => hostOf(endpoint) === host) },
      ...idsAmong(alsoKnownAs).map((agentId) => ({ agentId, isServed: false })),
    ];
  }

  async #tokensAt(origin: string, chains: Erc8004Chain[]): Promise<Named[] | FetchFault> {
    const fetched = await fetchNamedTokens(this.#outbound, origin);
    if ("fault" in fetched) return fetched;
    return fetched.tokens
      .filter(({ chainId, registry }) =>
        chains.some((chain) => chain.chainId === chainId && chain.identity.toLowerCase() === registry),
      )
      .map(({ chainId, tokenId }) => ({ agentId: erc8004AgentId(chainId, tokenId), isServed: false }));
  }
}

const listOf = (value: unknown): unknown[] => [value ?? []].flat();
const idsAmong = (value: unknown): string[] => listOf(value).flatMap((id) => AgentId.safeParse(id).data ?? []);

export async function forgetOldDomainFiles(db: Db): Promise<void> {
  const olderThan = (days: number): ReturnType<typeof lt> =>
    lt(domainFile.triedAt, new Date(Date.now() - days * DAY_MS));
  await db
    .delete(domainFile)
    .where(or(olderThan(KEPT_DAYS.withAgents), and(olderThan(KEPT_DAYS.without), eq(domainFile.named, []))));
}
