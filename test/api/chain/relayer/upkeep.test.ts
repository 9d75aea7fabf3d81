import { expect } from "chai";
import { zeroHash } from "viem";
import {
  agentPath,
  chainAgent,
  chainTime,
  DAY,
  newValidator,
  newWallet,
  owner,
  passTime,
  profile,
  setScore,
  walletAgent,
} from "../../../support/chain.ts";
import { eventually } from "../../../support/eventually.ts";
import { allPages, anyone } from "../../../support/http.ts";
import { useStack } from "../../../support/stack.ts";

describe("the worker's upkeep", () => {
  useStack();

  it("gives the demotion that an expiry causes its event, once", async () => {
    const [wallet, auditor] = [await newWallet(), await newValidator("safety-auditor")];
    const did = await walletAgent(wallet);
    await owner().send("recordActions", [{ agentDid: did, successes: 5000, failures: 0 }]);
    await auditor.send("attest", {
      agentDid: did,
      validatorDid: auditor.did,
      score: 10,
      expiresAt: (await chainTime()) + DAY,
      evidenceHash: zeroHash,
    });
    await setScore(did, 95);
    await wallet.send("promoteAgent", did, 3);
    await passTime(DAY);

    await eventually(async () => {
      const events = await allPages(anyone, agentPath(did, "/history"), "events");
      expect(events.filter(({ event }) => event === "AgentDemoted").map(({ args }) => args)).to.deep.equal([
        { oldLevel: "Principal", newLevel: "Senior" },
      ]);
    });
  });

  it("prunes the reviews of a reviewer that is barred or has changed hands, and no others", async () => {
    const [did, heir] = [await walletAgent(await newWallet()), await newWallet()];
    const reviewers = [];
    for (let count = 0; count < 5; count++) {
      const wallet = await newWallet();
      reviewers.push({ ...wallet, did: await walletAgent(wallet) });
      await setScore(reviewers[count].did, 90);
      await wallet.send("addAttestation", did, reviewers[count].did, 2);
    }
    const [suspended, ended, revoked, moved, lifted] = reviewers;
    await owner().sendAll([2, 1].map((state) => ["setAgentState", lifted.did, state]));
    await owner().send("setAgentState", suspended.did, 2);
    await ended.send("decommissionAgent", ended.did);
    await revoked.send("revokeDelegation", revoked.did);
    await moved.send("proposeController", moved.did, heir.address);
    await heir.send("acceptController", moved.did, heir.operatorDid);

    await eventually(async () => (await chainAgent(did)).trustScore === 22);
    expect((await profile(did)).attestations.map(({ validator }) => validator)).to.deep.equal([lifted.did]);
  });

  it("prunes a good rating in a pause, and a bad one after it", async () => {
    const did = await walletAgent(await newWallet());
    const providers = [await newValidator("rating-provider"), await newValidator("rating-provider")];
    for (const [index, score] of [10, 2].entries())
      await providers[index].send("addAttestation", did, providers[index].did, score);
    await owner().sendAll([["pause"], ...providers.map((provider) => ["removeValidator", provider.did])]);
    try {
      await eventually(async () => (await chainAgent(did)).trustScore === 17);
    } finally {
      await owner().send("unpause");
    }
    await eventually(async () => (await chainAgent(did)).trustScore === 20);
  });

  it("prunes the ratings of a removed provider", async () => {
    const [did, provider] = [await walletAgent(await newWallet()), await newValidator("rating-provider")];
    await provider.send("addAttestation", did, provider.did, 10);
    expect((await profile(did)).trustScore).to.equal(25);
    await owner().send("removeValidator", provider.did);

    await eventually(async () => (await chainAgent(did)).trustScore === 20);
    expect((await profile(did)).attestations).to.deep.equal([]);
  });
});
