import { eq } from "drizzle-orm";
import { erc8004AgentId } from "../../../sdk/src/erc8004.ts";
import { profile as ownProfile, type ProfileListener, type PublicProfile } from "../../agents/index.ts";
import type { Db } from "../../core/index.ts";
import { type TokenAgent, tokenAgent } from "./tables.ts";

const CALLABLE_PROTOCOLS = ["https:", "http:", "wss:", "ws:", "grpc:", "grpcs:"];

function distinct(texts: string[], count: number, length: number): string[] {
  return [...new Set(texts.filter((text) => text.length <= length))].slice(0, count);
}

/** The file in the form of this registry's own profiles. With no file it is little more than the id. */
export function profileOf({ chainId, tokenId, file, registeredAt, updatedAt }: TokenAgent): PublicProfile {
  const services = file?.services ?? [];
  const skills = services.flatMap((service) => service.skills);
  // A name, a DID or a wallet says who the agent is, and an OASF entry points to a taxonomy. None can be called.
  const callable = services.find(
    ({ name, endpoint }) =>
      name?.toLowerCase() !== "oasf" && CALLABLE_PROTOCOLS.includes(URL.parse(endpoint)?.protocol ?? ""),
  );
  return {
    agentId: erc8004AgentId(chainId, tokenId),
    name: file?.name ?? undefined,
    description: file?.description ?? undefined,
    endpoint: callable?.endpoint,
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
    createdAt: (registeredAt ?? updatedAt).toISOString(),
    updatedAt: updatedAt.toISOString(),
  };
}

export function isSearchable(agent: TokenAgent): boolean {
  return !agent.isBurnt && agent.file?.active !== false && profileOf(agent).endpoint !== undefined;
}

/** Where agents are put to be found. Search builds on this domain, and supplies it. */
export interface Directory {
  list(tx: Db, profile: PublicProfile): Promise<void>;
  unlist(tx: Db, agentKey: string): Promise<void>;
}

/** Lists agents by their files, unless the admin has approved a profile of its own for that id. */
export class FileListings implements ProfileListener {
  readonly #directory: Directory;

  constructor(directory: Directory) {
    this.#directory = directory;
  }

  async relist(tx: Db, agentKey: string, agent: TokenAgent | undefined): Promise<void> {
    if ((await tx.$count(ownProfile, eq(ownProfile.agentKey, agentKey))) > 0) return;
    await (agent && isSearchable(agent)
      ? this.#directory.list(tx, profileOf(agent))
      : this.#directory.unlist(tx, agentKey));
  }

  async erased(tx: Db, { agentKey }: { agentKey: string }): Promise<void> {
    const [agent] = await tx.select().from(tokenAgent).where(eq(tokenAgent.agentKey, agentKey));
    if (agent && isSearchable(agent)) await this.#directory.list(tx, profileOf(agent));
  }
}
