import { expect } from "chai";
import { encodeAbiParameters, parseAbiParameters, toFunctionSelector, toHex, zeroHash } from "viem";
import {
  agentPath,
  chainAgent,
  chainTime,
  DAY,
  expectProfileEqualsChain,
  newValidator,
  newWallet,
  owner,
  passTime,
  profile,
  rpc,
  walletAgent,
} from "../support/chain.ts";
import { allPages, answered, anyone, indexed, newDid } from "../support/http.ts";
import { slowIt } from "../support/slow.ts";
import { stack, useStack } from "../support/stack.ts";

describe("the indexer", () => {
  useStack();
  let wallet;
  before(async () => (wallet = await newWallet()));
  const history = (did) => allPages(anyone, agentPath(did, "/history"), "events");

  it("carries on past NUL and invalid UTF-8 in a reason or a name", async () => {
    const did = await walletAgent(wallet);
    for (const reason of [toHex("a\0b"), "0x61ff62", "0xeda080"]) {
      const args = encodeAbiParameters(parseAbiParameters("string, int8, bytes"), [did, -1, reason]);
      await owner().sendTransaction({
        to: stack.registry,
        data: `${toFunctionSelector("updateTrustScore(string,int8,string)")}${args.slice(2)}`,
      });
    }
    const validator = await newValidator("platform", "nul\0name");

    expect((await profile(did)).trustScore).to.equal(17);
    const reasons = (await history(did))
      .filter(({ event }) => event === "ScoreAdjusted")
      .map(({ args }) => args.reason);
    expect(reasons).to.deep.equal(["\uFFFD\uFFFD\uFFFD", "a\uFFFDb", "a\uFFFDb"]);
    const validators = await allPages(anyone, "/v1/trust-registry/validators", "validators");
    expect(validators.find(({ validatorDid }) => validatorDid === validator.did).name).to.equal("nul\uFFFDname");
  });

  const capabilities = ['a"b', "c\\d", "{e,f}", "NULL", " g ", "'; --", "dup", "dup"];

  it("keeps capabilities that look like array syntax as they are", async () => {
    const did = await walletAgent(wallet, capabilities);
    expect((await profile(did)).capabilities).to.deep.equal(capabilities);
    for (const capability of capabilities) {
      const { agents } = await answered(
        anyone.get(`/v1/trust-registry/agents?capability=${encodeURIComponent(capability)}`),
      );
      expect(
        agents.map(({ agentDid }) => agentDid),
        capability,
      ).to.deep.equal([did]);
    }
  });

  slowIt("keeps them so in a backfill, which writes rows another way", async () => {
    const did = await walletAgent(wallet, capabilities);
    await stack.restartIndexer({ reindex: true, meanwhile: () => rpc("hardhat_mine", toHex(100), "0x0") });
    expect((await profile(did)).capabilities).to.deep.equal(capabilities);
  });

  slowIt("finds an agent that was registered 100 blocks before it starts on an idle chain", async () => {
    const did = newDid();
    await stack.restartIndexer({
      async meanwhile() {
        await walletAgent(wallet, [], did);
        await rpc("hardhat_mine", toHex(100));
        const { body } = await anyone.get("/ready");
        expect(body).to.include({ status: 503, code: "index_not_ready", ready: false, lagBlocks: 101 });
      },
    });
    expect(await profile(did)).to.include({ agentDid: did, indexedBlock: Number(await owner().getBlockNumber()) });
  });

  it("drops an attestation that a reorg removes, from the profile, the lists and the history", async () => {
    const did = await walletAgent(wallet, ["reorged"]);
    const auditor = await newValidator("safety-auditor");
    const snapshot = await rpc("evm_snapshot");
    await auditor.send("addAttestation", did, auditor.did, 15);
    expect((await profile(did)).trustScore).to.equal(35);

    await rpc("evm_revert", snapshot);
    await rpc("evm_mine");
    await rpc("evm_mine");
    expect(await profile(did)).to.deep.include({ trustScore: 20, attestations: [], attestationCount: 0 });
    expect(
      (await answered(anyone.get("/v1/trust-registry/leaderboard?capability=reorged"))).agents[0].trustScore,
    ).to.equal(20);
    expect((await history(did)).map(({ event }) => event)).to.not.include("AttestationAdded");
  });

  it("takes the latest expiry that the contract allows, which refuses the largest of the type", async () => {
    const did = await walletAgent(wallet);
    const auditor = await newValidator("safety-auditor");
    const request = { agentDid: did, validatorDid: auditor.did, score: 5, evidenceHash: zeroHash };
    const refusal = await auditor.send("attest", { ...request, expiresAt: 2n ** 64n - 1n }).catch((error) => error);
    expect(refusal.message).to.include("ExpiryOutOfRange");

    const expiresAt = (await chainTime()) + 3650 * DAY;
    await auditor.send("attest", { ...request, expiresAt });
    expect((await profile(did)).attestations[0].expiresAt).to.equal(new Date(expiresAt * 1000).toISOString());
    await answered(anyone.get("/v1/trust-registry/agents"));
  });

  it("counts a validator's 0 once in place of its full marks, and keeps both in the history", async () => {
    const did = await walletAgent(wallet);
    const auditor = await newValidator("safety-auditor");
    await auditor.send("addAttestation", did, auditor.did, 15);
    await auditor.send("addAttestation", did, auditor.did, 0);

    const { trustScore, attestations } = await profile(did);
    expect([trustScore, attestations.map(({ score }) => score)]).to.deep.equal([20, [0]]);
    const added = (await history(did)).filter(({ event }) => event === "AttestationAdded");
    expect(added.map(({ args }) => args.score)).to.deep.equal([0, 15]);
  });

  it("drops an expired attestation with no transaction", async () => {
    const did = await walletAgent(wallet, ["expiring"]);
    const auditor = await newValidator("safety-auditor");
    await auditor.send("attest", {
      agentDid: did,
      validatorDid: auditor.did,
      score: 15,
      expiresAt: (await chainTime()) + DAY,
      evidenceHash: zeroHash,
    });
    const { lastUpdated } = await profile(did);

    await stack.restartWorker(async () => {
      await passTime(DAY);
      expect(await profile(did)).to.deep.include({ trustScore: 20, attestations: [], lastUpdated });
      expect((await chainAgent(did)).trustScore).to.equal(20);
      expect(
        (await answered(anyone.get("/v1/trust-registry/agents?capability=expiring&maxScore=20"))).agents,
      ).to.have.length(1);
      expect((await answered(anyone.get(agentPath(did, "/attestations")))).attestations).to.deep.equal([]);
    });
  });

  slowIt("bounds the profile of an agent with many attestations, and pages through all", async () => {
    const did = await walletAgent(wallet);
    const auditor = await newValidator("safety-auditor");
    await auditor.send("addAttestation", did, auditor.did, 10);
    const rater = await newWallet();
    for (let batch = 0; batch < 3; batch++) {
      const raters = Array.from({ length: 40 }, () => newDid("rater"));
      await owner().sendAll(raters.map((raterDid) => ["addValidator", raterDid, "Rater", 3, rater.address, false]));
      await rater.sendAll(raters.map((raterDid) => ["addAttestation", did, raterDid, 6]));
    }
    await indexed();
    const { attestations, attestationCount } = await expectProfileEqualsChain(did);
    expect([attestations.length, attestations[0].type, attestationCount]).to.deep.equal([101, "safety-audit", 121]);
    expect(
      new Set(
        (await allPages(anyone, agentPath(did, "/attestations"), "attestations", 50)).map(({ validator }) => validator),
      ).size,
    ).to.equal(121);
  });

  it("says whether a guardian ended an agent", async () => {
    const dids = [await walletAgent(wallet), await walletAgent(wallet)];
    await wallet.send("decommissionAgent", dids[0]);
    await owner().send("decommissionAgent", dids[1]);
    await indexed();
    for (const [index, byGuardian] of [false, true].entries())
      expect((await history(dids[index]))[0]).to.deep.include({ event: "AgentDecommissioned", args: { byGuardian } });
  });

  it("serves GraphQL", async () => {
    const did = await walletAgent(wallet);
    await indexed();
    const query = `{ agents(where: { did: "${did}" }) { items { trustScore state } } roleMembers { totalCount } }`;
    const response = await fetch(stack.graphqlUrl, {
      method: "POST",
      headers: { "content-type": "application/json" },
      body: JSON.stringify({ query }),
    });
    expect((await response.json()).data).to.deep.equal({
      agents: { items: [{ trustScore: 20, state: "active" }] },
      roleMembers: { totalCount: 7 },
    });
  });
});
