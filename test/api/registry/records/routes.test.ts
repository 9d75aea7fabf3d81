import { expect } from "chai";
import {
  agentPath,
  DAY,
  newValidator,
  newWallet,
  owner,
  passTime,
  profile,
  setScore,
  walletAgent,
} from "../../../support/chain.ts";
import { allPages, answered, anyone, indexed, newDid, refused, unique } from "../../../support/http.ts";
import { stack, useStack } from "../../../support/stack.ts";

describe("reading the registry", () => {
  useStack();
  let wallet;
  before(async () => (wallet = await newWallet()));

  describe("the profile", () => {
    it("shows the score's terms, the attestations and what the next level needs", async () => {
      const did = await walletAgent(wallet, ["pay"]);
      const auditor = await newValidator("safety-auditor", "Acme Audits");
      await owner().send("recordActions", [{ agentDid: did, successes: 100, failures: 0 }]);
      for (let check = 0; check < 10; check++) await owner().send("recordVerification", did, true);
      await auditor.send("addAttestation", did, auditor.did, 15);
      await wallet.send("promoteAgent", did, 1);

      const agent = await profile(did);
      expect(agent).to.deep.include({
        agentDid: did,
        operatorDid: wallet.operatorDid,
        trustScore: 80,
        trustLevel: "Good",
        autonomyLevel: "Junior",
        state: "active",
        capabilities: ["pay"],
        proven: false,
        controller: wallet.address,
      });
      expect(agent.stats).to.include({
        totalActions: 100,
        successfulActions: 100,
        successRate: 1,
        daysSinceRegistration: 0,
      });
      expect(agent.breakdown).to.include({
        verification: 25,
        delegation: 20,
        success: 20,
        attestations: 15,
        adjustment: 0,
      });
      const [audit] = agent.attestations;
      expect(audit).to.include({
        validator: auditor.did,
        validatorName: "Acme Audits",
        type: "safety-audit",
        score: 15,
      });
      expect(Date.parse(audit.expiresAt) - Date.parse(audit.issuedAt)).to.equal(365 * DAY * 1000);
      expect(agent.nextLevel).to.deep.equal({
        level: "Senior",
        eligible: false,
        needsOperatorApproval: true,
        missing: [{ requirement: "actions", required: 1000, actual: 100, message: "needs 1000 actions, and has 100" }],
      });
    });

    it("gives each day's last score, newest first, with what age has added since", async () => {
      await passTime(DAY - (Number((await owner().getBlock()).timestamp) % DAY) + 60);
      const did = await walletAgent(wallet);
      await setScore(did, 50);
      await setScore(did, 40);
      await passTime(DAY);
      await setScore(did, 45);
      await passTime(36 * DAY);

      const { scoreHistory, stats } = await profile(did);
      const dayOf = (date) => Math.round((Date.parse(date) - Date.parse(stats.registeredAt)) / DAY / 1000);
      expect(scoreHistory.map(({ date, score }) => [dayOf(date) + 0, score])).to.deep.equal([
        [37, 47],
        [1, 45],
        [0, 40],
      ]);
      expect(stats.daysSinceRegistration).to.equal(37);
    });

    it("is the same for any spelling of an address, and not for did:key values that differ in case", async () => {
      const did = await walletAgent(wallet, [], `did:ethr:${wallet.address.toLowerCase()}`);
      expect(await profile(` DID:ETHR:${wallet.address} `)).to.include({
        agentDid: did,
        proven: true,
        proof: "wallet",
      });

      const keys = [
        await walletAgent(wallet, ["upper"], "did:key:z6MkAbC"),
        await walletAgent(wallet, ["lower"], "did:key:z6Mkabc"),
      ];
      expect([(await profile(keys[0])).capabilities, (await profile(keys[1])).capabilities]).to.deep.equal([
        ["upper"],
        ["lower"],
      ]);
    });

    it("keeps percent escapes, and takes a DID of the greatest length", async () => {
      const dids = [`${newDid()}%3A8443`, `did:example:${"x".repeat(2036)}`];
      for (const did of dids) expect((await profile(await walletAgent(wallet, [], did))).agentDid).to.equal(did);
    });

    it("is 404 for an unknown DID, and 400 for what is not one", async () => {
      for (const rest of ["", "/history", "/attestations"])
        await refused(anyone.get(agentPath(newDid(), rest)), 404, "agent_not_found");
      await refused(anyone.get(agentPath("agent-7")), 400, "invalid_request", "did: Expected a DID");
      await refused(anyone.get(agentPath("did:web:a.example#key")), 400, "invalid_request", "fragment");
      await refused(anyone.get(agentPath("did:web:a\0b")), 400, "invalid_request", "NUL");
      await refused(anyone.get("/v1/trust-registry/agents/did:web:%E0%A4%A"), 400, "invalid_request");
    });
  });

  describe("lists", () => {
    const capability = unique("listed");
    const scores = [70, 10, 70, 95, 40, 70, 55];
    const dids = [];
    let other;
    const list = async (query) =>
      (await allPages(anyone, `/v1/trust-registry/agents?capability=${capability}&${query}`, "agents", 2)).map(
        ({ agentDid }) => dids.indexOf(agentDid),
      );

    before(async () => {
      other = await newWallet();
      for (const [index, score] of scores.entries()) {
        dids.push(await walletAgent(index < 5 ? wallet : other, [capability]));
        await setScore(dids[index], score);
      }
      await owner().send("decommissionAgent", dids[4]);
      await owner().send("recordActions", [{ agentDid: dids[3], successes: 100, failures: 0 }]);
      await wallet.send("promoteAgent", dids[3], 1);
      await indexed();
    });

    it("page by falling score, the older first among equals", async () => {
      expect(await list("")).to.deep.equal([3, 0, 2, 5, 6, 4, 1]);
    });

    it("filter, with enums in any case", async () => {
      expect(await list("minScore=55&maxScore=70")).to.deep.equal([0, 2, 5, 6]);
      expect(await list("state=DECOMMISSIONED")).to.deep.equal([4]);
      expect(await list("autonomyLevel=junior")).to.deep.equal([3]);
      expect(await list(`operatorDid=${other.operatorDid.toUpperCase()}`)).to.deep.equal([5, 6]);
    });

    it("rank active agents on the leaderboard, with positions that run on across pages", async () => {
      const board = await allPages(anyone, `/v1/trust-registry/leaderboard?capability=${capability}`, "agents", 4);
      expect(board.map(({ position, agentDid }) => [position, dids.indexOf(agentDid)])).to.deep.equal([
        [1, 3],
        [2, 0],
        [3, 2],
        [4, 5],
        [5, 6],
        [6, 1],
      ]);
    });

    it("name the parameter that is wrong", async () => {
      const cursorOf = (key) => Buffer.from(JSON.stringify(key)).toString("base64url");
      const wrong = {
        limit: ["0", "101", "", "1.5"],
        minScore: ["101", "x"],
        state: ["asleep"],
        cursor: ["junk", cursorOf([1e30, 0, 0]), cursorOf("text")],
      };
      for (const [name, values] of Object.entries(wrong)) {
        for (const value of values)
          await refused(anyone.get(`/v1/trust-registry/agents?${name}=${value}`), 400, "invalid_request", `${name}:`);
      }
      await refused(
        anyone.get("/v1/trust-registry/agents?minScore=60&maxScore=50"),
        400,
        "invalid_request",
        "above maxScore",
      );
    });
  });

  it("gives every event of an agent with its block and transaction, newest first", async () => {
    const did = await walletAgent(wallet);
    const hash = await owner().send("reportScopeViolation", did, "Left its sandbox");
    await indexed();

    const events = await allPages(anyone, agentPath(did, "/history"), "events", 2);
    expect(events.map(({ event }) => event)).to.deep.equal([
      "TrustScoreUpdated",
      "ScoreAdjusted",
      "AgentStateChanged",
      "AgentClaimed",
      "AgentRegistered",
    ]);
    const { blockNumber } = await owner().getTransactionReceipt({ hash });
    expect(events[1]).to.deep.include({
      transactionHash: hash,
      blockNumber: Number(blockNumber),
      args: { cause: "scope-violation", delta: -15, adjustment: -15, reason: "Left its sandbox" },
    });
  });

  it("names the deployment", async () => {
    const info = await answered(anyone.get("/v1/trust-registry"));
    expect(info).to.include({ chainId: 31337, registry: stack.registry, relayer: stack.relayer, paused: false });
  });
});
