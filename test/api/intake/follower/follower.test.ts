import { expect } from "chai";
import { NOTICE_TYPES } from "../../../../api/core/jobs/notices.ts";
import { followed, newValidator, newWallet, owner, rpc, setScore, walletAgent } from "../../../support/chain.ts";
import { scoreOf } from "../../../support/events.ts";
import { newAccount } from "../../../support/http.ts";
import { watch } from "../../../support/receiver.ts";
import { slowIt } from "../../../support/slow.ts";
import { stack, useStack } from "../../../support/stack.ts";

describe("webhooks for what happens on chain", () => {
  useStack();
  const events = NOTICE_TYPES.filter((type) => type !== "verdict.changed");
  let account, wallet, did, auditor, hook;
  before(
    async () =>
      ([account, wallet, auditor] = [await newAccount(), await newWallet(), await newValidator("safety-auditor")]),
  );
  beforeEach(async () => {
    did = await walletAgent(wallet);
    await followed();
    hook = await watch(account, { agentIds: [did], events, threshold: 45 });
  });

  const types = async () => (await hook.all()).map(({ type }) => type).sort();

  it("tell of each kind of event, and of the drop that a penalty causes", async () => {
    await owner().send("recordActions", [{ agentDid: did, successes: 100, failures: 0 }]);
    await setScore(did, 65);
    await wallet.send("promoteAgent", did, 1);
    await auditor.send("addAttestation", did, auditor.did, 3);
    await auditor.send("revokeAttestation", did, auditor.did);
    await followed();
    const transactionHash = await owner().send("setAgentState", did, 2);
    await followed();

    const payloads = Object.fromEntries((await hook.all()).map((payload) => [payload.type, payload]));
    expect(await types()).to.deep.equal([
      "agent.demoted",
      "agent.incident",
      "agent.promoted",
      "agent.state_changed",
      "attestation.added",
      "attestation.revoked",
      "score.dropped",
    ]);
    expect(payloads["score.dropped"]).to.include({ previousScore: 50, score: 30, cause: "chain" });
    expect(payloads["agent.state_changed"]).to.include({
      agentId: did,
      oldState: "active",
      newState: "suspended",
      score: 30,
      transactionHash,
    });
    expect(payloads["agent.demoted"]).to.include({ oldLevel: "Junior", newLevel: "Intern" });
    expect(payloads["attestation.added"]).to.include({
      validatorDid: auditor.did,
      attestationType: "safety-audit",
      attestationScore: 3,
    });
  });

  it("wait for the confirmations, and never come for what a reorg removes", async () => {
    await stack.restartWorker(async () => {
      const worker = await stack.startReplica({ working: true, settings: { CONFIRMATIONS: "5" } });
      const mine = async (blocks) => {
        for (let block = 1; block < blocks; block++) await rpc("evm_mine");
        await followed(5);
      };
      await mine(6);
      const snapshot = await rpc("evm_snapshot");
      await auditor.send("addAttestation", did, auditor.did, 1);
      await owner().send("reportScopeViolation", did, "To be undone");
      await mine(3);
      expect([(await scoreOf(account, did)).score, await types()]).to.deep.equal([36, []]);

      await rpc("evm_revert", snapshot);
      await mine(10);
      expect([(await scoreOf(account, did)).score, await types()]).to.deep.equal([50, []]);

      await auditor.send("addAttestation", did, auditor.did, 1);
      await mine(4);
      expect(await types()).to.deep.equal([]);
      await mine(1);
      expect(await types()).to.deep.equal(["attestation.added"]);
      await worker.stop();
    });
  });

  it("come once for a transaction that a reorg moves to another block, and do come for what replaces one", async () => {
    const snapshot = await rpc("evm_snapshot");
    const hash = await auditor.send("addAttestation", did, auditor.did, 5);
    const { nonce, gas, maxFeePerGas, maxPriorityFeePerGas, to, input: data } = await owner().getTransaction({ hash });
    await followed();

    await rpc("evm_revert", snapshot);
    await owner().send("reportScopeViolation", did, "In its place");
    expect(await auditor.sendTransaction({ nonce, gas, maxFeePerGas, maxPriorityFeePerGas, to, data })).to.equal(hash);
    await followed();
    expect(await types()).to.deep.equal(["attestation.added", "score.dropped"]);
  });

  slowIt("are not repeated by a restart or a rebuild of the index, which moves no score either", async () => {
    const high = await watch(account, { agentIds: [did], threshold: 60 });
    await auditor.send("addAttestation", did, auditor.did, 15);
    await followed();
    for (const reindex of [false, true]) {
      await stack.restartIndexer({ reindex });
      await followed();
    }
    expect([await types(), await high.all(), (await scoreOf(account, did)).score]).to.deep.equal([
      ["attestation.added"],
      [],
      65,
    ]);
  });
});
