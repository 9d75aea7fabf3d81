import { eq, sql } from "drizzle-orm";
import { erc8004AgentId } from "../../../sdk/src/erc8004.ts";
import { profile as ownProfile, type ProfileListener, type PublicProfile } from "../../agents/index.ts";
import { arrayOf, type Db } from "../../core/index.ts";
import { placeholderIn } from "./file/placeholders.ts";
import type { Registration } from "./file/registration.ts";
import { tokenAgent, type TokenAgent } from "./tables.ts";

const CALLABLE_PROTOCOLS = ["https:", "http:", "wss:", "ws:", "grpc:", "grpcs:"];

function distinct(texts: string[], count: number, length: number): string[] {
  return [...new Set(texts.filter((text) => text.length <= length))].slice(0, count);
}

/** By name: the protocols of agents, other interfaces for programs, its own site, and last any other link. */
const PREFERRED = [/\b(mcp|a2a)\b/i, /\b(api|rest|x402|openapi|graphql|grpc|rpc|websocket)\b/i, /\bweb(site)?\b/i, /^/];

/** A name, a DID or a wallet says who the agent is, and an OASF entry points to a taxonomy. The rest, best first. */
export function linkedServices(file: Registration | null): Registration["services"] {
  const placeOf = (name: string | null): number =>
    PREFERRED.findIndex((kind) => kind.test(name?.replaceAll("_", " ") ?? ""));
  return (file?.services ?? [])
    .filter(
      ({ name, endpoint }) =>
        name?.toLowerCase() !== "oasf" && CALLABLE_PROTOCOLS.includes(URL.parse(endpoint)?.protocol ?? ""),
    )
    .sort((a, b) => placeOf(a.name) - placeOf(b.name));
}

/** Those of them that need nothing filled in. */
export function callableServices(file: Registration | null): Registration["services"] {
  return linkedServices(file).filter(({ endpoint }) => placeholderIn(endpoint) === undefined);
}

/** The file in the form of this registry's own profiles. With no file it is little more than the id. */
export function profileOf({ chainId, tokenId, file, registeredAt, updatedAt }: TokenAgent): PublicProfile {
  return {
    agentId: erc8004AgentId(chainId, tokenId),
    ...describedBy(file),
    createdAt: (registeredAt ?? updatedAt).toISOString(),
    updatedAt: updatedAt.toISOString(),
  };
}

export function describedBy(file: Registration | null): Omit<PublicProfile, "agentId" | "createdAt" | "updatedAt"> {
  const services = file?.services ?? [];
  const skills = services.flatMap((service) => service.skills);
  return {
    name: file?.name ?? undefined,
    description: file?.description ?? undefined,
    endpoint: callableServices(file)[0]?.endpoint,
    intents: distinct(
      skills.map((skill) => skill.replaceAll("/", ".")),
      64,
      128,
    ),
    categories: distinct(
      services.flatMap(({ domains }) => domains.flatMap((domain) => domain.split("/").filter(Boolean))),
      32,
      64,
    ),
    tags: distinct([...(file?.tags ?? []), ...services.flatMap(({ name }) => name ?? [])], 64, 64),
  };
}

export function isSearchable(agent: TokenAgent): boolean {
  return !agent.isBurnt && agent.file?.active !== false && profileOf(agent).endpoint !== undefined;
}

/** `tools` are further names that a search in words finds it by. */
export interface DirectoryEntry {
  profile: PublicProfile;
  tools?: string[];
}

/** Where agents are put to be found. Search builds on this domain, and supplies it. */
export interface Directory {
  list(tx: Db, entries: DirectoryEntry[]): Promise<void>;
  unlist(tx: Db, agentKeys: string[]): Promise<void>;
}

function entryOf(agent: TokenAgent): DirectoryEntry {
  const profile = profileOf(agent);
  const names = (agent.file?.services ?? []).flatMap(({ skills, tools = [] }) => [...skills, ...tools]);
  const further = names.filter((name) => !profile.intents?.includes(name.replaceAll("/", ".")));
  return { profile, tools: distinct(further, 512, 128) };
}

/** Lists agents by their files, unless the admin has approved a profile of its own for that id. */
export class FileListings implements ProfileListener {
  readonly #directory: Directory;

  constructor(directory: Directory) {
    this.#directory = directory;
  }

  /** @param agents By their keys. Undefined for one that is gone. */
  async relist(tx: Db, agents: Map<string, TokenAgent | undefined>): Promise<void> {
    if (agents.size === 0) return;
    const approved = await tx
      .select({ key: ownProfile.agentKey })
      .from(ownProfile)
      .where(sql`${ownProfile.agentKey} = any(${arrayOf([...agents.keys()], "uuid")})`);
    const [entries, unlisted]: [DirectoryEntry[], string[]] = [[], []];
    for (const [key, agent] of agents) {
      if (approved.some((one) => one.key === key)) continue;
      if (agent && isSearchable(agent)) entries.push(entryOf(agent));
      else unlisted.push(key);
    }
    await this.#directory.list(tx, entries);
    await this.#directory.unlist(tx, unlisted);
  }

  async erased(tx: Db, { agentKey }: { agentKey: string }): Promise<void> {
    const [agent] = await tx.select().from(tokenAgent).where(eq(tokenAgent.agentKey, agentKey));
    if (agent && isSearchable(agent)) await this.#directory.list(tx, [entryOf(agent)]);
  }
}
