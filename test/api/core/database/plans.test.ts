// Each setting of the planner is held by a case here, which fails without it.
import { expect } from "chai";
import { seededRandom } from "../../../../scripts/bench/random.ts";
import { newAddress, newToken } from "../../../support/erc8004.ts";
import { eventually } from "../../../support/eventually.ts";
import { answered } from "../../../support/http.ts";
import { rowsSeenBy, startExplained } from "../../../support/plans.ts";
import { slowDescribe } from "../../../support/slow.ts";
import { useStack } from "../../../support/stack.ts";

slowDescribe("the plans of statements, while the statistics are out of date", () => {
  useStack();
  let api;
  afterEach(() => api.close());

  const upload = (rows) => {
    const lines = rows.map((row, index) => `${row},positive,${1_700_000_000 + index}`);
    const file = ["source,agentId,kind,occurredAt", ...lines].join("\n");
    return answered(api.call("POST", "/v1/admin/import", file, "text/csv"));
  };
  const anchor = (id) => answered(api.call("PUT", `/v1/admin/sources/${id}`, '{"weight": 1}'));
  const recompute = () => answered(api.call("POST", "/v1/admin/sources/recompute"));

  function expectNoStepOver(rows: number, plans) {
    expect(plans.length).to.be.above(0);
    const costly = plans.flatMap(({ text, nodes }) =>
      nodes
        .filter((node) => rowsSeenBy(node) > rows)
        .map(
          (node) =>
            `${node["Node Type"]} ${node["Relation Name"] ?? ""} sees ${rowsSeenBy(node)} rows in ${text.replace(/\s+/g, " ").slice(0, 200)}`,
        ),
    );
    expect(costly).to.deep.equal([]);
  }

  it("keep a look-up to its agent's newest rows, though it was planned when there were few", async () => {
    api = await startExplained("plans_of_reads");
    const read = async () => {
      for (const path of ["score?agentId=user:1", "score?agentId=user:1&history=all", `verdict?wallet=${newAddress()}`])
        await answered(api.call("GET", `/v1/${path}`));
    };
    await anchor("user:0");
    await upload(Array.from({ length: 30 }, (_, index) => `user:0,user:${index + 1}`));
    await api.analyze();
    await read();
    await upload(Array.from({ length: 2000 }, (_, index) => `user:0,user:${index % 2 ? 1 : index + 1}`));

    const plans = await api.plansOf(read);
    expectNoStepOver(20, plans);
    const tallyReads = plans.flatMap(({ nodes }) => nodes).filter((node) => node["Node Type"] === "Function Scan");
    expect(
      tallyReads.map((node) => node["Plan Rows"]),
      "planned once, for no list in particular",
    ).not.to.include(1);

    // Now the planner knows that most agents have a few rows, which lie apart.
    for (let round = 0; round < 5; round++)
      await upload(Array.from({ length: 1000 }, (_, index) => `user:0,user:${2 * index + 3}`).slice(round));
    await api.analyze();
    expectNoStepOver(20, await api.plansOf(read));
  });

  it("keep an import and the recompute after it in proportion to their rows", async () => {
    api = await startExplained("plans_of_imports");
    const [random, sources, rows] = [seededRandom(), 3000, 12_000];
    const anyOf = (count) => `user:${Math.floor(random() * count)}`;
    for (let index = 0; index < 5; index++) await anchor(`user:${index}`);
    await upload(["user:0,user:1"]);
    await api.analyze();

    const plans = await api.plansOf(async () => {
      await upload(Array.from({ length: rows }, () => `${anyOf(random() < 0.3 ? 5 : sources)},${anyOf(sources)}`));
      expect((await recompute()).sourcesWithWeight).to.be.above(sources / 2);
    });
    expectNoStepOver(4 * rows, plans);

    const few = Array.from({ length: 100 }, () => `${anyOf(sources)},${anyOf(sources)}`);
    const ofFew = await api.plansOf(() => upload(few));
    const counting = ofFew.slice(ofFew.findIndex(({ text }) => /delete from "app"."tally_backlog"/.test(text)));
    expectNoStepOver(
      sources / 2,
      counting.filter(({ text }) => !text.includes("count(*) from")),
    );
  });

  it("keep the logs of an ERC-8004 chain from reading those that came before", async () => {
    api = await startExplained("plans_of_logs", { follows: true });
    const popular = await newToken();
    async function rate(reviewers: number, times: number) {
      for (let left = reviewers; left > 0; left--) await popular.rate(newAddress(), 90, { times });
      const { id } = await newToken();
      await eventually(async () => (await api.call("GET", `/v1/agents/${id}`)).status === 200);
    }
    await rate(1, 20);
    await api.analyze();
    await rate(5, 100);

    const plans = await api.plansOf(() => rate(1, 1));
    expectNoStepOver(
      100,
      plans.filter(({ text }) => !text.includes("pgboss")),
    );
  });
});
