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

  it("prunes the ratings of a removed provider", async () => {
    const [did, provider] = [await walletAgent(await newWallet()), await newValidator("rating-provider")];
    await provider.send("addAttestation", did, provider.did, 10);
    expect((await profile(did)).trustScore).to.equal(25);
    await owner().send("removeValidator", provider.did);

    await eventually(async () => (await chainAgent(did)).trustScore === 20);
    expect((await profile(did)).attestations).to.deep.equal([]);
  });
});
