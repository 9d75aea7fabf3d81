import { expect } from "chai";
import { eq } from "drizzle-orm";
import * as fc from "fast-check";
import { Database } from "../../../../api/core/database/database.ts";
import { keyOf } from "../../../../api/core/database/ids.ts";
import { createLogger } from "../../../../api/core/log.ts";
import { decayed } from "../../../../api/trust/evidence/decay.ts";
import { Ledger } from "../../../../api/trust/evidence/ledger.ts";
import { kindOf, outcomeOf } from "../../../../api/trust/evidence/points.ts";
import { agentTally, evidence, source } from "../../../../api/trust/evidence/tables.ts";
import { TallyEdit } from "../../../../api/trust/evidence/tally-edit.ts";
import { ownViewOf } from "../../../../api/trust/scores/own-view.ts";
import { judge } from "../../../../api/trust/verdict/judge.ts";
import { DAY_MS } from "../../../support/events.ts";
import { newAgentId, times, unique } from "../../../support/http.ts";
import { stack, useStack } from "../../../support/stack.ts";
import { expectNear } from "../../../support/near.ts";

describe("the ledger", () => {
  useStack();
  const ledger = new Ledger(
    async () => {},
    async (_, tallies) => tallies,
  );
  const WEIGHTS = [1, 0.4, null];
  const givers = WEIGHTS.map(() => ({ id: unique("giver"), startsAsAnchor: false }));
  let database;
  before(async () => {
    database = new Database(stack.env.DATABASE_URL, createLogger("silent"));
    await database.db
      .insert(source)
      .values(givers.map(({ id }, index) => ({ key: keyOf(id), id, anchorWeight: WEIGHTS[index] })));
  });
  after(() => database.close());

  const entryOf = (agentId, points, weight, occurredAt) => {
    return {
      agentId,
      channel: "event",
      kind: kindOf(points),
      eventType: "any",
      details: null,
      points,
      weight,
      ...outcomeOf(kindOf(points)),
      occurredAt,
      keyId: null,
      fingerprint: null,
    };
  };
  const sumOf = async (agentId, now) => {
    const [tally] = await database.db
      .select()
      .from(agentTally)
      .where(eq(agentTally.key, keyOf(agentId)));
    return decayed(tally?.total ?? 0, now);
  };

  const age = fc.oneof(
    fc.integer({ min: -300_000, max: 45 * DAY_MS }),
    fc.constantFrom(7 * DAY_MS, 30 * DAY_MS - 1, 30 * DAY_MS, 30 * DAY_MS + 1, 400 * DAY_MS, 15_000 * DAY_MS),
  );
  const piece = fc.record({
    points: fc.constantFrom(10, 8, 5, 0, -8, -20, -35),
    weight: fc.constantFrom(1, 1, 0.59),
    age,
  });
  const step = fc.oneof(
    { weight: 5, arbitrary: fc.record({ giver: fc.nat(2), pieces: fc.array(piece, { minLength: 1, maxLength: 4 }) }) },
    { weight: 2, arbitrary: fc.record({ retract: fc.nat() }) },
    { weight: 2, arbitrary: fc.record({ wait: fc.oneof(fc.nat(DAY_MS), fc.nat(40 * DAY_MS)), sweep: fc.boolean() }) },
  );

  function fromScratch(pieces, now, weightOf) {
    const ageOf = ({ occurredAt }) => (now - occurredAt) / DAY_MS;
    const recent = (kind) => pieces.filter((one) => one.kind === kind && ageOf(one) < 30).length;
    return {
      sum: pieces.reduce((sum, one) => sum + one.points * one.weight * weightOf(one) * 2 ** (-ageOf(one) / 30), 0),
      breakdown: {
        positive30d: recent("positive"),
        neutral30d: recent("neutral"),
        negative30d: recent("negative"),
        lifetimeEvents: pieces.length,
      },
      hasIncident: pieces.some((one) => one.points * one.weight * weightOf(one) <= -20 && ageOf(one) <= 7),
    };
  }

  function expectScore(score, sum) {
    // A sum that lies on a half may round either way.
    const rounded = (value) => Math.round(Math.min(100, Math.max(0, 50 + value)));
    expect(score).to.be.within(rounded(sum - 1e-9), rounded(sum + 1e-9));
  }

  it("keeps a running sum that equals the formula, with late, out-of-order and retracted evidence", async () => {
    const seen = { retractions: 0, leavers: 0, incidents: 0 };
    const property = fc.asyncProperty(fc.array(step, { minLength: 5, maxLength: 16 }), async (steps) => {
      const { db } = database;
      const agentId = newAgentId();
      // Ahead of the worker's clock, so that its sweeps leave these agents alone.
      let now = new Date(Date.now() + 100 * DAY_MS);
      let pieces = [];

      for (const { giver, retract, wait, sweep, ...rest } of steps) {
        if (giver !== undefined) {
          const entries = rest.pieces.map(({ points, weight, age }) =>
            entryOf(agentId, points, weight, new Date(now - age)),
          );
          const recorded = await db.transaction((tx) => ledger.append(tx, givers[giver], entries, now));
          pieces.push(...recorded.map((record) => ({ ...record.evidence, giver })));
        } else if (wait !== undefined) {
          now = new Date(now.getTime() + wait);
          if (sweep)
            await db.transaction(async (tx) => (await TallyEdit.open(tx, [agentId], now)).save(ledger.announce));
        } else if (pieces.length > 0) {
          const { id } = pieces[retract % pieces.length];
          await db.transaction((tx) => ledger.remove(tx, agentId, eq(evidence.id, id), now));
          pieces = pieces.filter((one) => one.id !== id);
          seen.retractions++;
        }

        const expected = fromScratch(pieces, now, (one) => WEIGHTS[one.giver] ?? 0);
        const snapshot = await judge(db, agentId, now, { history: "counted" });
        expectNear(await sumOf(agentId, now), expected.sum);
        expectScore(snapshot.score, expected.sum);
        expect(snapshot.breakdown).to.deep.equal(expected.breakdown);
        const counted = pieces.filter((one) => WEIGHTS[one.giver]);
        const { positive30d, neutral30d, negative30d } = fromScratch(counted, now, () => 1).breakdown;
        expect(snapshot.explanation).to.include(
          `${positive30d} positive, ${neutral30d} neutral and ${negative30d} negative`,
        );
        const newest = counted
          .map(({ occurredAt }) => occurredAt.toISOString())
          .sort()
          .reverse()
          .slice(0, 10);
        expect(snapshot.history.map(({ createdAt }) => createdAt)).to.deep.equal(newest);
        for (const [side, kind] of [
          ["good", "positive"],
          ["bad", "negative"],
        ]) {
          const faded = (one) => one.weight * WEIGHTS[one.giver] * 2 ** ((one.occurredAt - now) / (60 * DAY_MS));
          const sum = counted.reduce((total, one) => total + (one.kind === kind ? faded(one) : 0), 0);
          expectNear(snapshot.reliability[side], sum, 0.0001);
        }
        expect(snapshot.incidentAt !== null && now - snapshot.incidentAt <= 7 * DAY_MS).to.equal(expected.hasIncident);

        const own = fromScratch(
          pieces.filter((one) => one.giver === 2),
          now,
          () => 1,
        );
        const view = await ownViewOf(db, givers[2].id, agentId, now);
        expectScore(view.score, own.sum);
        expect(view.breakdown).to.deep.equal(own.breakdown);
        seen.incidents += Number(expected.hasIncident);
        seen.leavers += Number(
          pieces.some((one) => one.storedAt - one.occurredAt < 30 * DAY_MS && now - one.occurredAt > 30 * DAY_MS),
        );
      }
    });
    await fc.assert(property, { seed: 20_260_101, numRuns: 40 });
    for (const count of Object.values(seen)) expect(count).to.be.above(10);
  });

  it("loses nothing when sources write to the same agents at once, in opposite orders", async () => {
    const [agents, now] = [[newAgentId(), newAgentId(), newAgentId()], new Date()];
    await times(40, (index) => {
      const entries = (index % 2 ? agents : agents.toReversed()).map((agentId) => entryOf(agentId, 1, 1, now));
      return database.db.transaction((tx) => ledger.append(tx, givers[index % 2], entries, now));
    });
    for (const agentId of agents) expectNear(await sumOf(agentId, now), 20 + 20 * 0.4);
  });
});
