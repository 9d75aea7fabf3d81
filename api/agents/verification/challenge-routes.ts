import { randomBytes } from "node:crypto";
import { z } from "@hono/zod-openapi";
import { and, eq, lt, sql } from "drizzle-orm";
import { VERIFICATION_LEVELS } from "../../../sdk/src/enums.ts";
import {
  AgentId,
  created,
  type Db,
  endpoint,
  type EndpointGroup,
  invalidField,
  keyOf,
  newId,
  ok,
  only,
  Problem,
  PublicId,
  sha256,
  Time,
} from "../../core/index.ts";
import { currentKey } from "../profiles/keys.ts";
import { profile } from "../profiles/tables.ts";
import { verificationOf } from "./status.ts";
import { challenge } from "./tables.ts";

const MAX_TASKS = 1000;
const DEADLINE_MS = 10_000;

function tasksOf({ seed, count }: { seed: string; count: number }): string[] {
  return Array.from({ length: count }, (_, index) => sha256(`${seed} ${index}`).slice(0, 32));
}

export const challengeRoutes: EndpointGroup = {
  tag: "Verification",
  description: "Challenges, email and providers' words, which make up an agent's verification level.",
  endpoints: [
    endpoint({
      operationId: "createChallenge",
      method: "post",
      path: "/challenges",
      summary: "Get a batch of tasks to answer within 10 seconds",
      description:
        "Each answer is the SHA-256 of the task's text, in hex. This shows a live key holder, and nothing about its conduct.",
      access: "signature",
      body: z.object({
        count: z.int().min(1).max(MAX_TASKS).default(100),
        agentId: AgentId.optional().describe("The signer, which binds its key"),
      }),
      namesSigner: ({ body }) => body.agentId,
      replies: {
        201: z.object({
          challenge: z.object({
            id: z.string(),
            algorithm: z.literal("sha256"),
            tasks: z.array(z.string()),
            expiresAt: Time,
          }),
        }),
      },
      async handle({ db, caller, body: { count }, now }) {
        const row = {
          id: newId("chl"),
          agentKey: keyOf(caller.agentId),
          seed: randomBytes(32).toString("hex"),
          count,
          issuedAt: now,
        };
        await db.insert(challenge).values(row);
        const expiresAt = new Date(now.getTime() + DEADLINE_MS).toISOString();
        return created({ challenge: { id: row.id, algorithm: "sha256" as const, tasks: tasksOf(row), expiresAt } });
      },
    }),
    endpoint({
      operationId: "answerChallenge",
      method: "post",
      path: "/challenges/{id}",
      summary: "Answer a batch, once",
      access: "signature",
      params: z.object({ id: PublicId }),
      body: z.object({ answers: z.array(z.string().max(64)).max(MAX_TASKS).describe("In the order of the tasks") }),
      replies: {
        200: z.object({
          solved: z.int(),
          total: z.int(),
          challengesSolved: z.int(),
          verificationLevel: z.enum(VERIFICATION_LEVELS),
        }),
      },
      problems: [404, 409],
      handle: ({ db, caller, params, body: { answers }, now }) =>
        db.transaction(async (tx) => {
          const agentKey = keyOf(caller.agentId);
          // The profile first, as erasure locks it before its challenges.
          await tx
            .select({ agentKey: profile.agentKey })
            .from(profile)
            .where(eq(profile.agentKey, agentKey))
            .for("no key update");
          const [asked] = await tx
            .select()
            .from(challenge)
            .where(and(eq(challenge.id, params.id), eq(challenge.agentKey, agentKey)));
          if (!asked) throw new Problem(404, "challenge_not_found", `This agent has no challenge ${params.id}`);
          if (asked.answeredAt)
            throw new Problem(409, "challenge_answered", "This challenge was answered already. Ask for a new one.");
          const elapsed = Math.max(0, now.getTime() - asked.issuedAt.getTime());
          if (elapsed > DEADLINE_MS)
            throw new Problem(
              409,
              "challenge_expired",
              `The deadline of ${DEADLINE_MS / 1000} seconds has passed. Ask for a new challenge.`,
            );
          if (answers.length !== asked.count)
            throw invalidField("answers", `Expected ${asked.count} answers, not ${answers.length}`);

          const solved = tasksOf(asked).filter((task, index) => sha256(task) === answers[index]?.toLowerCase()).length;
          await tx.update(challenge).set({ answeredAt: now }).where(eq(challenge.id, asked.id));
          const counts = {
            challengesSolved: sql`${profile.challengesSolved} + ${solved}`,
            solvingMs: sql`${profile.solvingMs} + ${solved > 0 ? elapsed : 0}`,
          };
          const updated = only(await tx.update(profile).set(counts).where(eq(profile.agentKey, agentKey)).returning());
          const { level, challengesSolved } = await verificationOf(
            tx,
            { profile: updated, key: await currentKey(tx, agentKey) },
            now,
          );
          return ok({ solved, total: asked.count, challengesSolved, verificationLevel: level });
        }),
    }),
  ],
};

export async function forgetOldChallenges(db: Db): Promise<void> {
  await db.delete(challenge).where(lt(challenge.issuedAt, sql`now() - interval '1 hour'`));
}
