import { expect } from "chai";
import * as fc from "fast-check";
import { keyOf } from "../../../../api/core/database/ids.ts";
import { rpc } from "../../../support/chain.ts";
import { anchoredReviewer, applied, newAddress, newToken } from "../../../support/erc8004.ts";
import { eventually } from "../../../support/eventually.ts";
import { slowIt } from "../../../support/slow.ts";
import { stack, useStack } from "../../../support/stack.ts";

const party = fc.nat(2);
const ACT = fc.oneof(
  {
    weight: 5,
    arbitrary: fc.record({
      by: party,
      value: fc.constantFrom(0, 1, 50, 100, 250),
      tag: fc.constantFrom("starred", "starred", "reachable", "vouch"),
      times: fc.constantFrom(1, 1, 7, 12),
    }),
  },
  { weight: 3, arbitrary: fc.record({ by: party, revokes: fc.nat(12) }) },
  { weight: 1, arbitrary: fc.record({ sellsTo: party }) },
);

const DERIVED = ["source_tally", "feedback_tally", "erc8004_review", "erc8004_value"];

/** What follows from an agent's logs, with running sums to ten digits. */
async function derivedFor(token) {
  const rounded = (_, value) => (typeof value === "number" ? Number(value.toPrecision(10)) : value);
  const rowsOf = async (table, columns = "*") =>
    (await stack.sql.query(`select ${columns} from app.${table} where agent_key = $1`, [keyOf(token.id)])).rows
      .map((row) => JSON.stringify(row, rounded))
      .sort();
  const { erc8004, score } = await token.read();
  return {
    tables: await Promise.all(DERIVED.map((table) => rowsOf(table))),
    evidence: await rowsOf("evidence", "id, points, weight, share"),
    answer: [erc8004.feedback, erc8004.unweighted, score.breakdown],
  };
}

/** Leaves only the logs, as a release without the counts would have stored them, and has the rest made anew. */
async function rebuild(token) {
  const key = `'${keyOf(token.id)}'`;
  await stack.restartWorker(() =>
    stack.sql.query(`
      update app.erc8004_tag_use u set count = count - (
        select count(*) from app.erc8004_log l join app.erc8004_review r using (agent_key, address)
        where agent_key = ${key} and not is_revoked and r.source_key = u.source_key and facts ->> 'tag1' = u.tag);
      delete from app.erc8004_tag_use where count = 0;
      ${[...DERIVED, "evidence"].map((table) => `delete from app.${table} where agent_key = ${key};`).join("")}
      update app.erc8004_log set is_revoked = null, rating = null, is_self_rating = null where agent_key = ${key};
      update app.erc8004_agent set scales = '' where agent_key = ${key}`),
  );
  await eventually(
    async () => (await stack.sql.query("select from app.erc8004_agent where scales = ''")).rowCount === 0,
  );
}

describe("an ERC-8004 agent's seeded random history", () => {
  useStack();

  for (const seed of [1, 2, 3]) {
    slowIt(
      `comes to the same, log by log and through reorgs, as when it is counted at once, seed ${seed}`,
      async () => {
        const parties = [await anchoredReviewer(), await anchoredReviewer(), newAddress()];
        const token = await newToken();
        let state = { owner: token.owner, given: [0, 0, 0] };
        async function perform({ by, value, revokes, sellsTo, ...how }) {
          const { owner, given } = state;
          if (sellsTo !== undefined) {
            await token.identity("transferToken", owner, parties[sellsTo]);
            state = { owner: parties[sellsTo], given };
          } else if (revokes === undefined) {
            await token.rate(parties[by], value, how);
            state = { owner, given: given.with(by, given[by] + how.times) };
          } else if (given[by] > 0) await token.revoke(parties[by], given[by] - (revokes % given[by]));
        }

        const acts = await fc.sample(ACT, { seed, numRuns: 56 });
        for (let round = 0; acts.length > 0; round++) {
          const [before, snapshot] = [state, round % 7 === 4 && (await rpc("evm_snapshot"))];
          for (const act of acts.splice(0, 4)) await perform(act);
          await applied();
          if (!snapshot) continue;
          await rpc("evm_revert", snapshot);
          state = before;
        }
        const followed = await derivedFor(token);
        expect(followed.evidence).to.have.length.above(10);
        await rebuild(token);
        expect(await derivedFor(token)).to.deep.equal(followed);
      },
    );
  }
});
