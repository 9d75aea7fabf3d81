import { expect } from "chai";
import { createWalletClient, custom } from "viem";
import { generatePrivateKey, privateKeyToAccount } from "viem/accounts";
import {
  authorizationArg,
  signAttestation,
  signPromotion,
  signRegistration,
  signRevocation,
} from "../../sdk/src/index.ts";
import {
  activeAgent,
  AGENT,
  AUDITOR,
  levelOf,
  listValidators,
  raise,
  scoreOf,
  walletDid,
} from "../contracts/support/agents.ts";
import {
  DAY,
  ethers,
  id,
  Level,
  now,
  owner,
  provider,
  refused,
  registry,
  resetChain,
  validator,
  wait,
} from "../contracts/support/chain.ts";

const wallet = (account) => createWalletClient({ account, transport: custom(provider) });
const overJson = (authorization) => authorizationArg(JSON.parse(JSON.stringify(authorization)));
const at = { registry: registry.target };
const audit = { ...at, agentDid: AGENT, validatorDid: AUDITOR };

describe("the SDK's signatures", () => {
  beforeEach(async () => {
    await resetChain();
    await listValidators();
    await activeAgent();
  });

  it("register for a local key that has no ether, under the DID's canonical form", async () => {
    const account = privateKeyToAccount(generatePrivateKey());
    const call = {
      ...at,
      agentDid: `did:ethr:${account.address}`,
      operatorDid: "did:web:ACME.example",
      capabilities: ["a"],
    };
    const signed = await signRegistration(wallet(account), call);
    await registry.registerAgentBySig(
      [walletDid(account), "did:web:acme.example", ["a"], account.address, true],
      [overJson(signed)],
    );
    expect(await registry.isTrusted(walletDid(account), 20, 0)).to.equal(true);
  });

  it("promote, also on a chain whose clock is far ahead", async () => {
    await wait(400 * DAY);
    await raise(Level.Intern, 85);
    const signed = await signPromotion(wallet(owner.address), { ...at, agentDid: AGENT, targetLevel: "Senior" });
    await registry.promoteAgentBySig(AGENT, Level.Senior, overJson(signed));
    expect(await levelOf()).to.equal(Level.Senior);
  });

  it("attest with an expiry and evidence, and then revoke", async () => {
    const expiry = (await now()) + DAY;
    const call = { ...audit, score: 9, expiresAt: new Date(expiry * 1000 + 999), evidenceHash: id("report") };
    const attested = await signAttestation(wallet(validator.address), call);
    await registry.attestBySig([AGENT, AUDITOR, 9, expiry, id("report")], overJson(attested));
    expect(await scoreOf()).to.equal(29);
    await registry.revokeAttestationBySig(
      AGENT,
      AUDITOR,
      overJson(await signRevocation(wallet(validator.address), audit)),
    );
    expect(await scoreOf()).to.equal(20);
  });

  it("land in any order under different nonce keys, and keep a given deadline", async () => {
    const sign = (options) => signAttestation(wallet(validator.address), { ...audit, score: 9, ...options });
    const send = (signed) => registry.attestBySig([AGENT, AUDITOR, 9, 0, ethers.ZeroHash], overJson(signed));
    const [first, second] = [await sign({ nonceKey: 1n }), await sign({ nonceKey: 2n ** 192n - 1n })];
    for (const signed of [second, first]) await expect(send(signed)).to.emit(registry, "AttestationAdded");
    await refused(send(await sign({ deadline: 5 })), "SignatureExpired", 5);
  });
});
