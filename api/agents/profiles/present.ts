import type { AgentClaim } from "../ownership/tables.ts";
import type { Description, OwnProfile, PublicProfile } from "./schemas.ts";
import type { AgentKeyRow, ProfileRow } from "./tables.ts";

export interface ProfileFacts {
  agentId: string;
  profile: ProfileRow;
  key: AgentKeyRow | null;
}

/** What is left of a description once its private fields are taken out. Nothing else may reach the public. */
export function publicDescription({
  description,
  privateFields,
}: Pick<ProfileRow, "description" | "privateFields">): Partial<Description> {
  const hidden = privateFields.map((field) => (field === "owner" || field === "owner.github" ? "github" : field));
  return Object.fromEntries(Object.entries(description).filter(([field]) => !hidden.includes(field)));
}

export function showPublicProfile({ agentId, profile, key }: ProfileFacts): PublicProfile {
  const { github, ...fields } = publicDescription(profile);
  const showsKey = key?.status === "bound" && !profile.privateFields.includes("publicKey");
  return {
    agentId,
    ...fields,
    owner: github === undefined ? undefined : { github },
    publicKey: (showsKey && key.publicKey) || undefined,
    ...timesOf(profile),
  };
}

export function showOwnProfile({ agentId, claim, profile, key }: ProfileFacts & { claim: AgentClaim }): OwnProfile {
  const { github, ...fields } = profile.description;
  return {
    agentId,
    ...fields,
    owner: { email: profile.email ?? undefined, emailVerified: profile.emailVerifiedAt !== null, github },
    publicKey: key?.publicKey ?? undefined,
    key: key && { keyId: key.keyId, bound: key.status === "bound" },
    privateFields: profile.privateFields,
    proven: claim.proof === "holder",
    ...timesOf(profile),
  };
}

function timesOf({ createdAt, updatedAt }: ProfileRow): { createdAt: string; updatedAt: string } {
  return { createdAt: createdAt.toISOString(), updatedAt: updatedAt.toISOString() };
}
