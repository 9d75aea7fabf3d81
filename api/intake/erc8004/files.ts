import { eq, sql } from "drizzle-orm";
import { isDeepStrictEqual } from "node:util";
import { hostOf } from "../../agents/index.ts";
import type { Db, Platform } from "../../core/index.ts";
import { download, type Fetched, fetchFile } from "./file/download.ts";
import { UnavailableError, UnreadableError } from "./file/limits.ts";
import { isRemote, type Reading, readUri, type Remote, urlOf } from "./file/reader.ts";
import { claimsOf, namesOnlyOthers, OTHER_TOKENS } from "./hosts/claims.ts";
import type { Proofs } from "./hosts/proofs.ts";
import { FAILURES_FORGIVEN, nextTryAt } from "./hosts/schedule.ts";
import type { FileListings } from "./listing.ts";
import { lockAgents } from "./lock.ts";
import { IS_UNSETTLED, tokenAgent, type TokenAgent } from "./tables.ts";

const SETTLED_AT_ONCE = 200;
/** For a URI that no request can be made for. Its agent is visited like any other, and gets the warning. */
const NO_HOST = "-";

type Token = Pick<TokenAgent, "chainId" | "tokenId">;
type Read = Pick<TokenAgent, "file" | "warnings">;

export type FileState = Read &
  Pick<TokenAgent, "uri" | "readAt" | "failures" | "fetchDueAt" | "fileHost" | "fileSource"> &
  Pick<TokenAgent, "stage" | "askedDomains" | "provenDomains">;

/** Keeps agents' registration files read: at once if they are in the URI, and otherwise on a visit to their host. */
export class Files {
  readonly remote: Remote;
  readonly #platform: Platform;
  readonly #listings: FileListings;
  readonly #proofs: Proofs;

  constructor(platform: Platform, ipfsGateway: string | undefined, listings: FileListings, proofs: Proofs) {
    this.remote = { download: (url) => download(platform.outbound, url), ipfsGateway };
    this.#platform = platform;
    this.#listings = listings;
    this.#proofs = proofs;
  }

  /** What is known of a new URI without a request. {@link settle} finds the rest to do once this is stored. */
  async stateOf(uri: string | null, token: Token, now: Date): Promise<FileState> {
    const state: FileState = {
      uri,
      file: null,
      warnings: [],
      readAt: now,
      failures: 0,
      fetchDueAt: null,
      fileHost: null,
      fileSource: null,
      stage: "settled",
      askedDomains: null,
      provenDomains: null,
    };
    if (uri === null)
      return { ...state, warnings: ["uri: It is not known. The agent may be older than the start block"] };
    if (isRemote(uri)) return { ...state, readAt: null, fetchDueAt: now };
    const read = this.#checked(await readUri(uri, this.remote), token);
    const { toAsk } = claimsOf({ ...state, ...read }, undefined);
    return { ...state, ...read, stage: toAsk.size > 0 ? "read" : "settled" };
  }

  /** Takes up some agents that have a new URI, or that an older release stored. Gives the hosts that are due a visit. */
  async settle(): Promise<string[]> {
    const { db, clock } = this.#platform;
    const waiting = await db
      .select({ key: tokenAgent.agentKey })
      .from(tokenAgent)
      .where(IS_UNSETTLED)
      .orderBy(tokenAgent.agentKey)
      .limit(SETTLED_AT_ONCE);
    if (waiting.length === 0) return [];
    return db.transaction(async (tx) => {
      const now = clock();
      const agents: TokenAgent[] = [];
      const keys = waiting.map(({ key }) => key);
      for (const agent of await lockAgents(tx, keys, "skip"))
        agents.push(agent.stage === null ? await this.#upgrade(tx, agent, now) : agent);
      const homes = agents.map(({ agentKey: key, uri, fetchDueAt }) => ({
        key,
        host: uri !== null && fetchDueAt !== null ? this.#hostOf(uri) : null,
      }));
      await tx.execute(sql`
        update ${tokenAgent} set stage = 'settled', file_host = n.host
        from json_to_recordset(${JSON.stringify(homes)}) n(key uuid, host text) where agent_key = n.key`);
      return [...homes.flatMap(({ host }) => host ?? []), ...(await this.#proofs.follow(tx, agents, now))];
    });
  }

  /** Fetches an agent's file, as part of a visit to `host`. */
  async fetch(agentKey: string, host: string): Promise<{ pauseMs?: number | undefined; hostsDue: string[] }> {
    const { db, clock } = this.#platform;
    const [before] = await db.select().from(tokenAgent).where(eq(tokenAgent.agentKey, agentKey));
    if (!before?.uri || before.fetchDueAt === null) return { hostsDue: [] };
    // After a change of IPFS_GATEWAY it belongs to another host's visit.
    const { changes, pauseMs } =
      this.#hostOf(before.uri) === host
        ? await this.#read(before.uri, before)
        : { changes: { fileHost: null }, pauseMs: undefined };

    const hostsDue = await db.transaction(async (tx) => {
      const [stored] = await lockAgents(tx, [agentKey]);
      if (stored?.uri !== before.uri) return [];
      const agent = { ...stored, ...changes };
      await tx.update(tokenAgent).set(changes).where(eq(tokenAgent.agentKey, agentKey));
      const isSameFile = isDeepStrictEqual(agent.file, stored.file);
      if (!isSameFile) await this.#listings.relist(tx, new Map([[agentKey, agent]]));
      const isAsBefore = isSameFile && agent.fileSource?.url === stored.fileSource?.url;
      return isAsBefore ? [] : this.#proofs.follow(tx, [agent], clock());
    });
    return { pauseMs, hostsDue };
  }

  async #read(uri: string, before: TokenAgent): Promise<{ changes: Partial<FileState>; pauseMs: number | undefined }> {
    const { outbound, clock } = this.#platform;
    let fetched: Fetched | UnreadableError;
    try {
      const held = (before.file && before.fileSource) ?? undefined;
      fetched = await fetchFile(outbound, urlOf(uri, this.remote.ipfsGateway), held);
    } catch (error) {
      if (!(error instanceof UnreadableError)) throw error;
      fetched = error;
    }

    const readAt = clock();
    const pauseMs = fetched instanceof UnavailableError ? fetched.pauseMs : undefined;
    const tried = (failures: number): Partial<FileState> => ({
      readAt,
      failures,
      fetchDueAt: nextTryAt(readAt, failures, pauseMs),
    });
    const outcome = fetched instanceof Error ? fetched : fetched.bytes;
    if (outcome === null) return { changes: tried(0), pauseMs };
    const download = (): Promise<Buffer> =>
      outcome instanceof Error ? Promise.reject(outcome) : Promise.resolve(outcome);
    const { file, warnings } = this.#checked(await readUri(uri, { ...this.remote, download }), before);
    if (file && !(fetched instanceof Error))
      return { changes: { ...tried(0), file, warnings, fileSource: fetched.source }, pauseMs };

    // A server that fails does not take away the file that was last read from it. The validators go, since a 304 would
    // not bring back that file's warnings.
    const stillProves = fetched instanceof UnavailableError && before.failures < FAILURES_FORGIVEN;
    const fileSource = stillProves && before.fileSource ? { url: before.fileSource.url } : null;
    return { changes: { ...tried(before.failures + 1), warnings, fileSource }, pauseMs };
  }

  /** Reads and lists an older release's agent by today's rules. That release did not note where a file came from. */
  async #upgrade(tx: Db, stored: TokenAgent, now: Date): Promise<TokenAgent> {
    if (stored.uri === null || (stored.file === null && isRemote(stored.uri))) return stored;
    const changes = isRemote(stored.uri)
      ? { fetchDueAt: now }
      : this.#checked(await readUri(stored.uri, this.remote), stored);
    const agent = { ...stored, ...changes };
    await tx.update(tokenAgent).set(changes).where(eq(tokenAgent.agentKey, agent.agentKey));
    await this.#listings.relist(tx, new Map([[agent.agentKey, agent]]));
    return agent;
  }

  #checked({ profile: file, warnings }: Reading, token: Token): Read {
    return {
      file,
      warnings: namesOnlyOthers(file, this.#proofs.tokenOf(token)) ? [...warnings, OTHER_TOKENS] : warnings,
    };
  }

  #hostOf(uri: string): string {
    try {
      return hostOf(urlOf(uri, this.remote.ipfsGateway)) ?? NO_HOST;
    } catch (error) {
      if (error instanceof UnreadableError) return NO_HOST;
      throw error;
    }
  }
}
