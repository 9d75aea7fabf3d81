import { scoreDay } from "ponder:schema";
import type { Hex } from "viem";
import type { Db } from "./mirror.ts";

export async function noteScore(db: Db, agentId: Hex, time: number, score: number): Promise<void> {
  await db
    .insert(scoreDay)
    .values({ agentId, day: Math.floor(time / 86_400), score })
    .onConflictDoUpdate({ score });
}
