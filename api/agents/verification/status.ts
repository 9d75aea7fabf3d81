import { z } from "@hono/zod-openapi";
import { and, desc, eq, gt, sql } from "drizzle-orm";
import { VERIFICATION_LEVELS } from "../../../sdk/src/enums.ts";
import { type Db, Time } from "../../core/index.ts";
import type { ProfileFacts } from "../profiles/present.ts";
import { verificationLevelOf } from "./levels.ts";
import { provider, statement, vouch } from "./tables.ts";

const SHOWN = 20;

export const Statement = z
  .object({
    id: z.string(),
    provider: z.string().describe("Its domain"),
    claims: z.record(z.string(), z.unknown()),
    expiresAt: Time,
  })
  .openapi("Statement");

export const Verification = z
  .object({
    level: z.enum(VERIFICATION_LEVELS),
    keyBound: z.boolean(),
    challengesSolved: z.int(),
    meanSolveMs: z.number().nullable().describe("Per task, from the batch's issue to its answer"),
    emailVerified: z.boolean(),
    vouchedBy: z.array(z.string()),
    statements: z.array(Statement).describe("Standing ones"),
  })
  .openapi("Verification");

export type Verification = z.infer<typeof Verification>;

export const UNVERIFIED: Verification = {
  level: "unverified",
  keyBound: false,
  challengesSolved: 0,
  meanSolveMs: null,
  emailVerified: false,
  vouchedBy: [],
  statements: [],
};

export async function verificationOf(
  db: Db,
  { profile, key }: Omit<ProfileFacts, "agentId">,
  now: Date,
): Promise<Verification> {
  const vouches = await db
    .select({ domain: provider.domain })
    .from(vouch)
    .innerJoin(provider, eq(provider.id, vouch.providerId))
    .where(eq(vouch.agentKey, profile.agentKey))
    .orderBy(provider.domain)
    .limit(SHOWN);
  const statements = await db
    .select({ id: statement.id, provider: provider.domain, claims: statement.claims, expiresAt: statement.expiresAt })
    .from(statement)
    .innerJoin(provider, and(eq(provider.id, statement.providerId), sql`${provider.keys} ? ${statement.signingKeyId}`))
    .where(
      and(
        eq(statement.agentKey, profile.agentKey),
        eq(statement.agentKeyId, key?.keyId ?? ""),
        gt(statement.expiresAt, now),
      ),
    )
    .orderBy(desc(statement.expiresAt))
    .limit(SHOWN);

  const { challengesSolved, solvingMs, createdAt } = profile;
  const emailVerified = profile.emailVerifiedAt !== null;
  return {
    level: verificationLevelOf(
      {
        createdAt,
        challengesSolved,
        emailVerified,
        isVouchedFor: vouches.length > 0,
        hasStatement: statements.length > 0,
      },
      now,
    ),
    keyBound: key?.status === "bound",
    challengesSolved,
    meanSolveMs: challengesSolved === 0 ? null : Math.round((solvingMs / challengesSolved) * 1000) / 1000,
    emailVerified,
    vouchedBy: vouches.map(({ domain }) => domain),
    statements: statements.map((one) => ({ ...one, expiresAt: one.expiresAt.toISOString() })),
  };
}
