import { and, eq, sql } from "drizzle-orm";
import {
  batched,
  type Db,
  forgetRepliesAbout,
  invalidField,
  isLoopbackHost,
  keyOf,
  only,
  prepared,
  sha256,
} from "../../core/index.ts";
import { attributionOf, isSuperseded, linkOf } from "../ownership/chain-link.ts";
import { type Assignment, type Inheritance, storeClaim } from "../ownership/claims.ts";
import { endDomainProof, storeDomainProof } from "../ownership/did-web/proofs.ts";
import { namesHolder } from "../ownership/holders.ts";
import { sideOfClaim } from "../ownership/own-side.ts";
import type { Reputation } from "../ownership/reputation.ts";
import { type AgentClaim, agentClaim } from "../ownership/tables.ts";
import { currentKey, IS_CURRENT, listKey, retireKey } from "./keys.ts";
import type { ProfileFacts } from "./present.ts";
import type { Description, ProfileChanges } from "./schemas.ts";
import { agentKey, configHistory, profile, type ProfileRow } from "./tables.ts";

/** The gateway takes off a fifth for each, so older ones cannot matter. */
const CONFIG_CHANGES_KEPT = 5;

/** How the features that build on profiles keep up with them, in the same transaction. */
export interface ProfileListener {
  saved?(tx: Db, claim: AgentClaim, row: ProfileRow, before: ProfileRow | undefined, now: Date): Promise<void>;
  erased?(tx: Db, claim: AgentClaim, now: Date): Promise<void>;
}

export interface ProfileOptions {
  listeners: ProfileListener[];
  reputation: Reputation;
  /** Whether an endpoint may be http on loopback. */
  isLocal: boolean;
}

/** Writes claims and profiles. Whether the caller may is decided before. */
export class Profiles {
  readonly #options: ProfileOptions;

  constructor(options: ProfileOptions) {
    this.#options = options;
  }

  /** Gives an id to an account, or adds to what is known of its claim. Another account's profile and key go. */
  async assign(tx: Db, to: Assignment, earlier: AgentClaim | undefined, now: Date): Promise<AgentClaim> {
    const { reputation } = this.#options;
    const kept = earlier?.accountId === to.accountId ? earlier : undefined;
    if (earlier && !kept) await this.erase(tx, earlier, now);
    // The same account has shown that it is the new controller too. The key was given under the old one.
    if (kept && to.controls && isSuperseded(kept, to.record)) await retireKey(tx, kept.agentKey);

    const claim = await storeClaim(tx, { ...to, ...(await this.#inheritance(tx, to, earlier, now)) }, kept, now);
    if (to.listed) await storeDomainProof(tx, claim, to.listed, now);
    else if (earlier && !kept) await endDomainProof(tx, claim.agentKey, now);

    // Whoever had the id was never shown to be its holder, so what they did as its owner is not the agent's doing.
    const wasUnproven = !earlier?.proof && (to.record?.proof ?? "claimed") === "claimed";
    const displaces = to.proof !== undefined && !kept && wasUnproven;
    const members = [...(earlier && !displaces ? sideOfClaim(earlier) : []), ...sideOfClaim(claim)];
    await reputation.joinSides(tx, members, now, { agentId: claim.agentId, displaces });
    await reputation.claimed(tx, claim, to.record, now);
    if (displaces) {
      await tx.delete(configHistory).where(eq(configHistory.agentKey, claim.agentKey));
      await reputation.displaced(tx, claim.agentId, now);
    }
    return claim;
  }

  async save(
    tx: Db,
    claim: AgentClaim,
    before: ProfileRow | undefined,
    changes: ProfileChanges,
    now: Date,
  ): Promise<ProfileFacts & { claim: AgentClaim }> {
    const { owner, publicKey, privateFields, proof, ...described } = changes;
    if (described.endpoint) this.#checkEndpoint(described.endpoint);
    const description = merged(before?.description, { ...described, github: owner && owner.github });
    const email = owner === null ? null : owner?.email === undefined ? (before?.email ?? null) : owner.email;
    const values = {
      description,
      privateFields: privateFields ?? before?.privateFields ?? [],
      updatedAt: now,
      ...(email !== before?.email && { email, emailVerifiedAt: null, emailTokenHash: null }),
    };
    const row = only(
      await tx
        .insert(profile)
        .values({ agentKey: claim.agentKey, createdAt: now, ...values })
        .onConflictDoUpdate({ target: profile.agentKey, set: values })
        .returning(),
    );

    if (publicKey) await listKey(tx, claim.agentKey, publicKey);
    else if (publicKey === null) await retireKey(tx, claim.agentKey);
    if (description.configHash !== undefined) await noteConfig(tx, claim.agentKey, description.configHash, now);
    for (const listener of this.#options.listeners) await listener.saved?.(tx, claim, row, before, now);
    return { agentId: claim.agentId, claim, profile: row, key: await currentKey(tx, claim.agentKey) };
  }

  /** Removes the profile and every copy of what was in it. The claim and the agent's record stay. */
  async erase(tx: Db, claim: AgentClaim, now: Date): Promise<void> {
    for (const listener of this.#options.listeners) await listener.erased?.(tx, claim, now);
    await retireKey(tx, claim.agentKey);
    await tx.delete(profile).where(eq(profile.agentKey, claim.agentKey));
    await forgetRepliesAbout(tx, claim.agentKey);
  }

  /** What ties a chain record to the id whoever owns that. */
  async #inheritance(tx: Db, to: Assignment, earlier: AgentClaim | undefined, now: Date): Promise<Inheritance> {
    const { agentId, record } = to;
    if (!record) return { inheritedRecord: earlier?.inheritedRecord ?? null };
    const attribution = await attributionOf(tx, this.#options.reputation, { agentId, record, claim: earlier }, now);
    // One key has proven both claims, so the record is still its holder's own.
    const isSameHolder = earlier?.proof === "holder" && to.proof === "holder" && namesHolder(agentId);
    const link = isSameHolder && !isSuperseded(earlier, record) ? await linkOf(tx, record, earlier) : undefined;
    return { inheritedRecord: attribution === "none" ? null : record.seniority, ...link };
  }

  #checkEndpoint(endpoint: string): void {
    const url = URL.parse(endpoint);
    const isLoopback = url?.protocol === "http:" && isLoopbackHost(url.hostname);
    if (url?.protocol !== "https:" && !(this.#options.isLocal && isLoopback))
      throw invalidField("endpoint", "Expected an https URL");
    if (url.username || url.password)
      throw invalidField("endpoint", "A public URL cannot hold a user name or password");
  }
}

export type FoundProfile = ProfileFacts & { claim: AgentClaim };

const profilesQuery = prepared((db) =>
  db
    .select({ claim: agentClaim, profile, key: agentKey })
    .from(agentClaim)
    .innerJoin(profile, eq(profile.agentKey, agentClaim.agentKey))
    .leftJoin(agentKey, and(eq(agentKey.agentKey, agentClaim.agentKey), IS_CURRENT))
    .where(sql`${agentClaim.agentKey} = any(${sql.placeholder("keys")})`)
    .prepare("profiles"),
);

export const findProfile: (db: Db, agentId: string) => Promise<FoundProfile | undefined> = batched(
  async (db, agentIds) => {
    const rows = await profilesQuery(db).execute({ keys: agentIds.map(keyOf) });
    const byKey = new Map(rows.map((row) => [row.claim.agentKey, row]));
    return agentIds.map((agentId) => {
      const found = byKey.get(keyOf(agentId));
      return found && { agentId, ...found };
    });
  },
);

function merged(before: Description | undefined, changes: object): Description {
  const given = Object.entries(changes).filter(([, value]) => value !== undefined);
  return Object.fromEntries(
    Object.entries({ ...before, ...Object.fromEntries(given) }).filter(([, value]) => value !== null),
  ) as Description;
}

async function noteConfig(tx: Db, ofAgent: string, configHash: string, now: Date): Promise<void> {
  const newest = sql`jsonb_path_query_array(to_jsonb(${now.getTime()}::bigint) || ${configHistory.changedAt}, ${`$[0 to ${CONFIG_CHANGES_KEPT - 1}]`})`;
  const digest = sha256(configHash);
  await tx
    .insert(configHistory)
    .values({ agentKey: ofAgent, digest, changedAt: [] })
    .onConflictDoUpdate({
      target: configHistory.agentKey,
      set: { digest, changedAt: newest },
      setWhere: sql`${configHistory.digest} <> ${digest}`,
    });
}
