import { expect } from "chai";
import { fixtureSigner, signVerdict } from "../../contracts/testing/fixture.ts";
import { admin, DAY, ethers, now, other, provider, resetChain, stranger, wait } from "./support/chain.ts";

describe("VerdictConsumer", () => {
  let payments;
  const refused = (call, error) => expect(call).to.be.revertedWithCustomError(payments, error);
  async function payDated(ahead) {
    const issuedAt = (await now()) + ahead;
    return payments.pay(
      other,
      ...(await signVerdict(provider, other.address, "good", { issuedAt, expiresAt: issuedAt + 300 })),
    );
  }
  beforeEach(async () => {
    await resetChain();
    payments = await ethers.deployContract("VerdictGatedPayments", [admin, fixtureSigner, 120]);
  });

  it("takes a verdict that is a little ahead of the chain, and none that is far ahead", async () => {
    await expect(payDated(14 * 60)).to.emit(payments, "Paid");
    for (const ahead of [17 * 60, 30 * DAY]) await refused(payDated(ahead), "VerdictFromTheFuture");
  });

  it("refuses a verdict that was altered, is about another, is too low or has run out", async () => {
    const [verdict, signature] = await signVerdict(provider, other.address, "good");
    await refused(payments.pay(other, { ...verdict, score: 99 }, signature), "VerdictNotSigned");
    await refused(payments.pay(stranger, verdict, signature), "VerdictOfAnother");
    await refused(payments.pay(other, ...(await signVerdict(provider, other.address, "poor"))), "VerdictTooLow");
    const brief = await signVerdict(provider, other.address, "good", { expiresAt: (await now()) + 30 });
    await wait(60);
    await refused(payments.pay(other, ...brief), "VerdictExpired");
  });

  it("names an agent as the signer does", async () => {
    const [{ subject }] = await signVerdict(provider, "did:web:example.com", "good");
    expect(await payments.agentSubject("did:web:example.com")).to.equal(subject);
  });

  it("lets its owner alone change the age", async () => {
    const signed = await signVerdict(provider, other.address, "good");
    await wait(180);
    await refused(payments.pay(other, ...signed), "VerdictExpired");
    await refused(payments.connect(stranger).setMaxVerdictAge(240), "OwnableUnauthorizedAccount");
    await payments.setMaxVerdictAge(240);
    await expect(payments.pay(other, ...signed)).to.emit(payments, "Paid");
  });

  it("keeps an owner for as long as it has a signer", async () => {
    await refused(payments.renounceOwnership(), "VerdictSignerNeedsOwner");
    await payments.setVerdictSigner(ethers.ZeroAddress);
    await payments.renounceOwnership();
    expect(await payments.owner()).to.equal(ethers.ZeroAddress);
  });
});
