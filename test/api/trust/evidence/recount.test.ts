import { expect } from "chai";
import { sql } from "drizzle-orm";
import { Database, lockUntilCommit } from "../../../../api/core/database/database.ts";
import { keyOf } from "../../../../api/core/database/ids.ts";
import { createLogger } from "../../../../api/core/log.ts";
import { decayed } from "../../../../api/trust/evidence/decay.ts";
import { EDITION } from "../../../../api/trust/evidence/tables.ts";
import { TallyEdit } from "../../../../api/trust/evidence/tally-edit.ts";
import { WEIGHTS_LOCK } from "../../../../api/trust/evidence/upkeep.ts";
import { faded, TRUSTED } from "../../../../api/trust/reliability/outcomes.ts";
import { seededDice } from "../../../contracts/support/dice.ts";
import { pathOf } from "../../../support/agents.ts";
import { anchoredReviewer, applied, newAddress, newToken, reviewerId } from "../../../support/erc8004.ts";
import { daysAgo, post, preflight, report, scoreOf } from "../../../support/events.ts";
import { eventually } from "../../../support/eventually.ts";
import { rate } from "../../../support/feedback.ts";
import { admin, answered, newAccount, newAgentId, refused, signedUp, times } from "../../../support/http.ts";
import { watch } from "../../../support/receiver.ts";
import { slowIt } from "../../../support/slow.ts";
import { importRatings, newAnchor, recompute, setAnchor, withVerdict } from "../../../support/sources.ts";
import { stack, useStack } from "../../../support/stack.ts";

function expectClose(actual, expected, path) {
  if (typeof expected === "number")
    expect(
      Math.abs(actual - expected) <= 1e-9 * Math.max(1, Math.abs(expected)),
      `${path}: ${actual}, ${expected}`,
    ).to.equal(true);
  else if (typeof expected !== "object" || expected === null) expect(actual, path).to.equal(expected);
  else {
    expect(Object.keys(actual).sort(), path).to.deep.equal(Object.keys(expected).sort());
    for (const key of Object.keys(expected)) expectClose(actual[key], expected[key], `${path}.${key}`);
  }
}

describe("a recount", () => {
  useStack();
  let database;
  before(() => (database = new Database(stack.env.DATABASE_URL, createLogger("silent"))));
  after(() => database.close());

  /** All that is derived from an agent's evidence, as of the edit's time. */
  async function derivedIn({ tx, now, tallies: [tally] }) {
    const rowsOf = async (table, columns = "*") =>
      (await tx.execute(sql.raw(`select ${columns} from app.${table} where agent_key = '${tally.key}' order by 1, 2`)))
        .rows;
    // The worker may have written since that time was read, and outcomes are never faded backwards.
    const outcomes = (stored) => faded(stored, TRUSTED, now.getTime() + 60_000);
    const { count, positive, neutral, negative, counted, incidentAt, ownSide } = tally;
    return JSON.parse(
      JSON.stringify({
        ...{ count, positive, neutral, negative, incidentAt, sideKeys: tally.sideKeys ?? [] },
        counted: { ...counted, voices: counted.voices.toSorted() },
        ...{ points: decayed(tally.ledgerSum, now), support: decayed(tally.support, now) },
        ...{ others: outcomes(tally.anchorOutcomes), own: outcomes(ownSide?.anchorOutcomes) },
        lowersScore: ownSide?.lowersScore ?? false,
        pairs: await rowsOf("source_tally"),
        ratings: await rowsOf("feedback_tally"),
        rows: await rowsOf("evidence", "id, is_own_side, good_share, bad_share"),
      }),
    );
  }

  /** Throws away all but the rows, counts those, and rolls back. */
  async function runningAndRecounted(agentId) {
    const [key, now, both] = [keyOf(agentId), new Date(), []];
    const attempt = database.db.transaction(async (tx) => {
      await lockUntilCommit(tx, WEIGHTS_LOCK);
      both.push(await derivedIn(await TallyEdit.open(tx, [agentId], now)));
      await tx.execute(
        sql.raw(`
        delete from app.source_tally where agent_key = '${key}';
        delete from app.feedback_tally where agent_key = '${key}' and own_spam = 0;
        update app.evidence set is_own_side = null, good_share = null, bad_share = null where agent_key = '${key}';
        update app.agent_tally set edition = null, count = 0, ledger_sum = 0, support = 0, counted = null, incident_at = null,
          anchor_outcomes = null, own_side = null, side_keys = null where key = '${key}'`),
      );
      both.push(await derivedIn(await TallyEdit.open(tx, [agentId], now)));
      tx.rollback();
    });
    await attempt.catch((error) => (both.length === 2 ? undefined : Promise.reject(error)));
    return both;
  }

  /** Pieces that are both void and in the ledger, or void with no standing void, and feedbacks that the standing miscounts. */
  async function strays(agentId) {
    const { rows } = await stack.sql.query(
      `select (select count(*)::int from app.voided_evidence v join app.evidence using (id) where v.agent_key = $1) as twice,
        (select count(*)::int from app.voided_evidence where agent_key = $1
          and void_id not in (select id from app.evidence_void where undone_at is null)) as unheld,
        (select count(*)::int from app.feedback join app.evidence using (id) where agent_key = $1)
          - coalesce((select total_feedbacks from app.standing where agent_key = $1), 0) as feedbacks`,
      [keyOf(agentId)],
    );
    return rows[0];
  }

  for (const seed of [1, 2, 3, 4]) {
    slowIt(`equals the running tally, for every channel and any order of changes, seed ${seed}`, async () => {
      const { pick } = seededDice(seed);
      const accounts = [await newAccount(), await newAccount(), await newAccount(), await signedUp(), await signedUp()];
      const reviewers = [await anchoredReviewer(), await anchoredReviewer(), newAddress()];
      const [token, voucher] = [await newToken(), await newAnchor()];
      const sources = [...accounts.map(({ id }) => id), ...reviewers.map(reviewerId)];
      await importRatings([accounts[3], accounts[4]].map(({ id }) => [voucher, id]));
      await Promise.all([recompute(), applied()]);

      const [agents, eventIds, reportIds, given] = [[newAgentId(), token.id, token.id], [], [], [0, 0, 0]];
      let holder = token.owner;
      const keep = (ids, field) => (answer) => (answer.status === 201 && ids.push(answer.body[field].id), answer);
      const onChain = (sending) => sending.then(applied).then(() => ({ status: 200 }));
      const [importIds, voidIds] = [[], []];
      const voiding = (target) => admin.post("/v1/admin/voids", target).then(keep(voidIds, "void"));
      const acts = {
        event: (id) =>
          post(pick(accounts), id, pick(["payment_success", "good", "failed_payment", "api_key_leak"]), {
            occurredAt: daysAgo(pick([0, 0, 3, 29, 45, 400])),
          }).then(keep(eventIds, "event")),
        feedback: (id) =>
          rate(pick(accounts), id, {
            success: pick([true, false]),
            rating: pick([5e-324, 0.3, 1]),
            latencyMs: pick([null, 90]),
          }),
        endorse: (id) => pick(accounts).post(pathOf(id, "/endorsements"), {}),
        withdraw: (id) => pick(accounts).delete(pathOf(id, "/endorsements")),
        report: (id) => pick(accounts).post(pathOf(id, "/reports"), { reason: "Late" }).then(keep(reportIds, "report")),
        dismiss: () => admin.post(`/v1/admin/reports/${reportIds.shift() ?? "rep_0"}/dismiss`),
        retract: () => admin.delete(`/v1/events/${pick(eventIds) ?? "evt_0"}`),
        import: (id) =>
          importRatings(
            [1, 2, 3].map(() => [pick(sources), id, pick(["positive", "negative", "neutral"]), pick([0, 20, 90])]),
          ).then(({ importId }) => (importIds.push(importId), {})),
        review() {
          const [by, count] = [pick([0, 1, 2]), pick([1, 12])];
          given[by] += count;
          return onChain(token.rate(reviewers[by], pick([0, 60, 100]), { times: count }));
        },
        revoke() {
          const by = pick([0, 1, 2]);
          return given[by] === 0 ? { status: 404 } : onChain(token.revoke(reviewers[by], pick([1, given[by]])));
        },
        sell: () => onChain(token.identity("transferToken", holder, (holder = pick(reviewers.slice(1))))),
        reweigh: () => setAnchor(pick(sources), pick([1, 0.4, 0, null])),
        recompute,
        async voidPiece(id) {
          const pieces = (await admin.get(pathOf(id, "/evidence?show=all&limit=100"))).body.evidence ?? [];
          return pieces.length > 0 ? voiding({ evidenceId: pick(pieces).id }) : { status: 404 };
        },
        voidSource: () => voiding({ source: pick(sources), from: daysAgo(pick([1, 30, 500])) }),
        voidImport: () => voiding({ importId: pick(importIds) ?? "imp_0" }),
        undo: () => admin.post(`/v1/admin/voids/${voidIds.splice(pick([0, -1]), 1)[0] ?? "void_0"}/undo`),
        claim: (agentId) =>
          admin.post("/v1/admin/claims", { agentId, accountId: pick([accounts[0], accounts[1], accounts[3]]).id }),
        impartial: () => admin.patch(`/v1/admin/accounts/${accounts[0].id}`, { impartial: pick([true, false]) }),
      };
      const names = [
        ...Object.keys(acts),
        "event",
        "event",
        "event",
        "feedback",
        "feedback",
        "import",
        "endorse",
        "report",
        "undo",
      ];

      const [taken, seen] = [new Set(), new Set()];
      for (let step = 0; step < 200; step++) {
        const [name, agentId] = [step < names.length ? names[step] : pick(names), pick(agents)];
        const { status = 200 } = await acts[name](agentId);
        expect(status, name).to.be.below(500);
        if (status < 300) taken.add(name);
        for (const id of new Set(agents)) {
          const [running, recounted] = await runningAndRecounted(id);
          expectClose(running, recounted, `step ${step}, ${name}: tally`);
          expect(await strays(id), `step ${step}, ${name}`).to.deep.equal({ twice: 0, unheld: 0, feedbacks: 0 });
          if (running.rows.some((row) => row.is_own_side)) seen.add(running.lowersScore ? "lowers" : "is ignored");
        }
      }
      expect([...taken]).to.include.members([
        "event",
        "feedback",
        "report",
        "retract",
        "import",
        "review",
        "sell",
        "claim",
        "voidPiece",
        "voidSource",
        "voidImport",
        "undo",
      ]);
      expect([...seen]).to.include("lowers");
    });
  }

  const isCurrent = async (id) =>
    (await stack.sql.query("select edition from app.agent_tally where key = $1", [keyOf(id)])).rows[0].edition ===
    EDITION;

  it("leaves an agent its last verdict until the worker has got to it", async () => {
    const [account, id] = [await newAccount(), await withVerdict("poor", newAgentId())];
    const before = await scoreOf(account, id);
    await stack.restartWorker(async () => {
      await stack.sql.query("update app.agent_tally set edition = $2 where key = $1", [keyOf(id), EDITION - 1]);
      expect(await scoreOf(account, id)).to.deep.include({ verdict: before.verdict, stale: false });
    });
    await eventually(() => isCurrent(id));
    expect((await scoreOf(account, id)).verdict).to.deep.equal(before.verdict);
  });

  it("is said to be due for a tally that has no verdict yet, and is done by the first write", async () => {
    const account = await newAccount();
    const [written, left] = await times(2, () => withVerdict("poor", newAgentId()));
    await times(12, () => report(account, left, "payment_success"));
    const hook = await watch(account, { agentIds: [written, left], events: ["verdict.changed"] });
    await stack.restartWorker(async () => {
      const keys = `('${keyOf(written)}', '${keyOf(left)}')`;
      // As release 0.1.0 stored them.
      await stack.sql.query(`
        update app.evidence set good_share = null, bad_share = null, is_own_side = null where agent_key in ${keys};
        update app.source_tally set good = null, bad = null, outcome_mass = null, is_own_side = null where agent_key in ${keys};
        update app.agent_tally set edition = null, edition_count = null, renewed_count = null, counted = null,
          anchor_outcomes = null, observed_verdict = null where key in ${keys}`);
      expect(await scoreOf(account, left)).to.include({ score: 100, stale: true });
      expect(await preflight(account, left)).to.include({ decision: "review", stale: true });
      await refused(account.get(`/v1/verdict?agentId=${left}&sign=true&chainId=1`), 503, "verdict_stale");

      await report(account, written);
      expect(await scoreOf(account, written)).to.nested.include({ "verdict.level": "poor", stale: false });
    });
    await eventually(() => isCurrent(left));
    expect(await answered(account.get(`/v1/verdict?agentId=${left}`))).to.nested.include({
      "verdict.level": "poor",
      stale: false,
    });
    expect(await hook.all()).to.deep.equal([]);
  });
});
