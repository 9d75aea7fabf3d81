import { eq } from "drizzle-orm";
import { erc8004AgentId } from "../../../sdk/src/erc8004.ts";
import type { Db } from "../../core/database/database.ts";
import type { ProfileListener } from "../../agents/profiles/profiles.ts";
import type { PublicProfile } from "../../agents/profiles/schemas.ts";
import { profile as ownProfile } from "../../agents/profiles/tables.ts";
import { list, unlist } from "../../search/listings.ts";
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

/** Puts an agent into search or takes it out, unless the admin has approved a profile of its own for that id. */
export async function relist(tx: Db, agentKey: string, agent: TokenAgent | undefined): Promise<void> {
  if ((await tx.$count(ownProfile, eq(ownProfile.agentKey, agentKey))) > 0) return;
  await (agent && isSearchable(agent) ? list(tx, profileOf(agent)) : unlist(tx, agentKey));
}

export const filesReplaceErasedProfiles: ProfileListener = {
  async erased(tx, { agentKey }) {
    const [agent] = await tx.select().from(tokenAgent).where(eq(tokenAgent.agentKey, agentKey));
    if (agent && isSearchable(agent)) await list(tx, profileOf(agent));
  },
};
