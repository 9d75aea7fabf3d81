import { expect } from "chai";
import { getAddress } from "viem";
import { owner } from "../../../support/chain.ts";
import { anchoredReviewer, applied, newToken } from "../../../support/erc8004.ts";
import { eventually } from "../../../support/eventually.ts";
import { admin, answered, anyone } from "../../../support/http.ts";
import { slowIt } from "../../../support/slow.ts";
import { stack, useStack } from "../../../support/stack.ts";

const NO_TOKEN = "erc8004:31337:987654321";

describe("Following an ERC-8004 chain", () => {
  useStack();
  const reasonsFor = async (id) =>
    (await answered(admin.get(`/v1/verdict?agentId=${id}`))).verdict.reasons.map(({ code }) => code);
  const logsOf = async ({ id }) =>
    (
      await stack.sql.query(
        "select *, xmin::text from app.erc8004_log where chain_id = 31337 and token_id = $1 order by sequence",
        [id.split(":")[2]],
      )
    ).rows;

  it("shows how far it has come in its own route, /ready and the metrics", async () => {
    await applied();
    const identity = getAddress(stack.env.ERC8004_IDENTITY);
    const level = { chainId: 31_337, identity, lagBlocks: 0, progress: 1, secondsLeft: 0, stale: false, problem: null };
    const status = await answered(anyone.get("/v1/erc8004"));
    expect(status).to.include({ enabled: true, chainId: 31_337, identity });
    expect(status.chains).to.have.length(1);
    expect(status.chains[0]).to.include(level).and.property("block").at.least(status.lastEventBlock);
    expect((await anyone.get("/ready")).body.erc8004[0]).to.include(level);
    expect(await answered(admin.get("/metrics")))
      .to.include('agent_trust_erc8004_lag_blocks{chain_id="31337"} 0')
      .and.include('agent_trust_erc8004_stale{chain_id="31337"} 0');
  });

  it("says that there is no such token, but not of one that is there, is burnt, or is on another chain", async () => {
    const [token, burnt] = [await newToken(), await newToken()];
    await burnt.identity("transferToken", burnt.owner, `0x${"0".repeat(40)}`);
    await applied();
    expect(await reasonsFor(NO_TOKEN)).to.deep.equal(["no_such_token"]);
    for (const id of [token.id, burnt.id, "erc8004:5:1"]) expect(await reasonsFor(id)).to.deep.equal(["no_evidence"]);
  });

  it("lets no payment pass for such a token, whatever has been reported of it", async () => {
    const agentId = `${NO_TOKEN}0`;
    await applied();
    for (const details of "abcd")
      await admin.post("/v1/events", { agentId, kind: "positive", eventType: "payment_success", details });
    const preflight = (more) => answered(admin.post("/v1/integrations/clawcredit/preflight", { agentId, ...more }));
    const { decision, reason, verdict, trust } = await preflight();
    expect(trust.score).to.be.above(55);
    expect([decision, verdict.level]).to.deep.equal(["review", "unknown"]);
    expect(reason).to.match(/^There is no such token/);
    const risky = await preflight({
      amountUsd: 50_000,
      exposesApiKeys: true,
      newPayee: true,
      firstTimeCounterparty: true,
      highPrivilegeAction: true,
    });
    expect(risky).to.include({ decision: "block" }).and.property("reason").include("no such token");
  });

  it("shows responses beside their feedback, the owner's first, and they change no score", async () => {
    const [token, reviewer] = [await newToken(), await anchoredReviewer()];
    await token.rate(reviewer, 100);
    await token.respond(reviewer, 1, token.owner, "https://example.com/thanks");
    await token.respond(reviewer, 1, reviewer, "https://example.com/later");
    expect((await token.read()).score).to.deep.nested.include({ value: 55, "breakdown.lifetimeEvents": 1 });
    const { feedback } = await answered(anyone.get(`/v1/erc8004/agents/${token.id}/feedback`));
    expect(feedback.map(({ responses }) => responses.map(({ byOwner, uri }) => [byOwner, uri]))).to.deep.equal([
      [
        [true, "https://example.com/thanks"],
        [false, "https://example.com/later"],
      ],
    ]);
    expect(await answered(anyone.get(`/agents/${token.id}`))).to.include("https://example.com/thanks");
  });

  it("serves its logs through the indexer's GraphQL", async () => {
    const token = await newToken("ipfs://file");
    await applied();
    const { sequence, origin, block_hash: blockHash, token_id: tokenId, time } = (await logsOf(token))[1];
    const query = `{
      erc8004Events(where: { tokenId: "${tokenId}" }, limit: 2) { totalCount items { facts } pageInfo { hasNextPage } }
      erc8004Event(sequence: ${sequence}) { origin blockHash time address } }`;
    const init = { method: "POST", headers: { "content-type": "application/json" }, body: JSON.stringify({ query }) };
    const { data, errors } = await (await fetch(stack.graphqlUrl, init)).json();
    expect(errors).to.equal(undefined);
    expect(data.erc8004Events).to.deep.nested.include({ totalCount: 3, "items[1].facts.uri": "ipfs://file" });
    expect(data.erc8004Event).to.deep.equal({ origin, blockHash, time: Math.floor(time / 1000), address: token.owner });
  });

  slowIt("goes on from a database that has logs and no cursor, and applies none twice", async () => {
    const [token, reviewer] = [await newToken(), await anchoredReviewer()];
    await token.rate(reviewer, 100, { times: 3 });
    await eventually(async () => (await logsOf(token)).length === 6);
    const before = await logsOf(token);
    await stack.restartWorker(async () => {
      await stack.sql.query("delete from app.erc8004_chain");
      await token.rate(reviewer, 100);
    });
    expect((await token.read()).erc8004.feedback.total).to.equal(4);
    expect((await logsOf(token)).slice(0, 6)).to.deep.equal(before);
  });

  slowIt("is stale without a worker, for its own agents alone, and then knows of no missing token", async () => {
    const [token, reviewer] = [await newToken(), await anchoredReviewer()];
    await token.rate(reviewer, 100);
    await applied();
    const preflight = (agentId) => answered(admin.post("/v1/integrations/clawcredit/preflight", { agentId }));
    expect(await preflight(token.id)).to.include({ decision: "allow", stale: false });
    await stack.restartWorker(async () => {
      await stack.sql.query("update app.erc8004_chain set fresh_until = now()");
      expect(await preflight(token.id))
        .to.include({ decision: "review", stale: true })
        .property("reason")
        .include("stale");
      expect(await reasonsFor(NO_TOKEN)).to.deep.equal(["no_evidence"]);
      expect((await admin.get(`/v1/verdict?wallet=${owner().address}`)).body.stale).to.equal(true);
      await eventually(async () => (await preflight("agent:elsewhere")).stale === false);
    });
    await applied();
    expect(await preflight(token.id)).to.include({ decision: "allow", stale: false });
  });
});
