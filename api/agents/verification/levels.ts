import type { VerificationLevel } from "../../../sdk/src/enums.ts";
import { DAY_MS } from "../../core/index.ts";

const CHALLENGES_FOR = { bronze: 100, silver: 1000, gold: 10_000 } as const;
const BRONZE_AGE_MS = 7 * DAY_MS;

export const SIGNED_REQUESTS_A_MINUTE: Record<VerificationLevel, number> = {
  unverified: 120,
  bronze: 300,
  silver: 600,
  gold: 1200,
  trusted: 3000,
};

export interface LevelFacts {
  createdAt: Date;
  challengesSolved: number;
  emailVerified: boolean;
  isVouchedFor: boolean;
  hasStatement: boolean;
}

export function verificationLevelOf(facts: LevelFacts, now: Date): VerificationLevel {
  const { challengesSolved: solved } = facts;
  if (facts.hasStatement) return "trusted";
  if (solved < CHALLENGES_FOR.bronze || now.getTime() - facts.createdAt.getTime() < BRONZE_AGE_MS) return "unverified";
  if (solved < CHALLENGES_FOR.silver || !facts.emailVerified) return "bronze";
  return solved < CHALLENGES_FOR.gold || !facts.isVouchedFor ? "silver" : "gold";
}
