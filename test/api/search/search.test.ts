import { expect } from "chai";
import * as fc from "fast-check";
import { executeTogether, insertion } from "../../../api/core/database/bulk.ts";
import { Database } from "../../../api/core/database/database.ts";
import { keyOf } from "../../../api/core/database/ids.ts";
import { createLogger } from "../../../api/core/log.ts";
import { scaleAt } from "../../../api/trust/evidence/decay.ts";
import { agentTally } from "../../../api/trust/evidence/tables.ts";
import { rankOf } from "../../../api/search/ranking.ts";
import { search } from "../../../api/search/search.ts";
import { listing } from "../../../api/search/tables.ts";
import { termsOf } from "../../../api/search/terms.ts";
import { tokensOf } from "../../../api/search/tokens.ts";
import { qualityPointsOf } from "../../../api/trust/standing/quality.ts";
import { VERDICT_LEVELS } from "../../../sdk/src/enums.ts";
import { sized } from "../../support/slow.ts";
import { stack, useStack } from "../../support/stack.ts";

describe("indexed search", () => {
  useStack();
  let database;
  before(() => (database = new Database(stack.env.DATABASE_URL, createLogger("silent"))));
  after(() => database.close());

  const some = (values, most) => fc.array(fc.constantFrom(...values), { maxLength: most });
  const intent = fc
    .array(fc.constantFrom("a", "b", "c"), { minLength: 1, maxLength: 3 })
    .map((parts) => parts.join("."));
  const described = fc.record({
    intents: fc.array(intent, { maxLength: 2 }),
    categories: some(["food", "travel", "law"], 2),
    tags: some(["fast", "cheap", "safe", "kind"], 3),
    description: some(["book", "café", "CAFE", "翻译", "night", "flight"], 4).map((words) => words.join(" ")),
    locationScope: fc.constantFrom("", "", "Global", "Lisbon, Portugal", "Portugal", "Paris, France"),
    languages: some(["en", "pt-BR", "fr"], 1),
  });
  const share = fc.oneof(
    fc.constant(0.5),
    fc.nat(100).map((percent) => percent / 100),
  );
  const agent = fc.record({
    described,
    quality: fc.oneof(
      fc.constant({ successRate: 0.5, rating: 0.5, honesty: 1, latency: 0.5 }),
      fc.record({ successRate: share, rating: share, honesty: share, latency: share }),
    ),
    status: fc.constantFrom("active", "active", "active", "quarantine", "banned"),
    score: fc.constantFrom(20, 40, 50, 50, 80),
  });
  const query = fc.record({
    described: fc.oneof(
      { weight: 6, arbitrary: described },
      described.map(({ locationScope }) => ({ locationScope })),
    ),
    minScore: fc.constantFrom(0, 0, 50, 80),
    minVerdict: fc.constantFrom(undefined, undefined, "poor", "caution", "unknown"),
    limit: fc.constantFrom(1, 5, 20, 100),
  });

  for (const [seed, size] of [
    [1, 12],
    [2, 300],
    [3, sized(1000, 3500)],
  ]) {
    it(`equals ranking every one of ${size} random agents`, async () => {
      const now = new Date();
      const population = (await fc.sample(agent, { seed, numRuns: size })).map(
        ({ described, status, ...rest }, index) => {
          return {
            ...rest,
            id: `searched:${index}`,
            agentKey: keyOf(`searched:${index}`),
            terms: termsOf(described),
            isQuarantined: status === "quarantine",
            isBanned: status === "banned",
            grade: status === "banned" ? 0 : status === "quarantine" || rest.score < 35 ? 1 : rest.score < 50 ? 2 : 3,
          };
        },
      );
      let found = 0;
      // In a transaction that is rolled back, so that this population is alone and no other test meets it.
      const outcome = await database.db
        .transaction(async (tx) => {
          await tx.delete(listing);
          await executeTogether(tx, [
            insertion(
              listing,
              population.map((one) => ({
                ...one,
                tokens: tokensOf(one.terms),
                qualityPoints: qualityPointsOf(one.quality),
                profile: { agentId: one.id },
              })),
            ),
          ]);
          await tx.insert(agentTally).values(
            population.map(({ agentKey: key, id, isBanned, isQuarantined, score }) => ({
              key,
              id,
              isBanned,
              isQuarantined,
              windowStart: now,
              ledgerSum: (score - 50) * scaleAt(now),
            })),
          );

          const property = fc.asyncProperty(query, async ({ described, minScore, minVerdict, limit }) => {
            const terms = termsOf(described);
            const expected = population
              .filter(({ grade, score }) => grade >= VERDICT_LEVELS.indexOf(minVerdict ?? "poor") && score >= minScore)
              .map((one) => [one.agentKey, rankOf(terms, one)?.rank, one.grade])
              .filter(([, rank]) => rank !== undefined)
              .sort(
                ([keyA, a, gradeA], [keyB, b, gradeB]) =>
                  (gradeA === 1) - (gradeB === 1) || b - a || gradeB - gradeA || (keyA < keyB ? 1 : -1),
              )
              .slice(0, limit);
            expect(
              (await search(tx, { terms, minScore, minVerdict, limit }, now)).map(({ key, rank, grade }) => [
                key,
                rank,
                grade,
              ]),
            ).to.deep.equal(expected);
            found += Number(expected.length > 0);
          });
          await fc.assert(property, { seed, numRuns: 60 });
          throw "equal";
        })
        .catch((thrown) => thrown);
      if (outcome !== "equal") throw outcome;
      expect(found).to.be.above(15);
    });
  }
});
