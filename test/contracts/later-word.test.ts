import { expect } from "chai";
import { createWalletClient, custom } from "viem";
import { authorizationArg, getAttestation, signAttestation, signRevocation } from "../../sdk/src/index.ts";
import { activeAgent, AGENT, AUDITOR, listValidators, PEER, RATER, setScore } from "./support/agents.ts";
import {
  as,
  DAY,
  ethers,
  now,
  other,
  owner,
  provider,
  refused,
  registry,
  resetChain,
  rival,
  stranger,
  validator,
  wait,
} from "./support/chain.ts";

const relay = as(stranger);

describe("an attester's later word", () => {
  beforeEach(async () => {
    await resetChain();
    await listValidators();
    await activeAgent();
    await activeAgent(PEER, other);
    await setScore(90, PEER);
  });

  for (const [validatorDid, account, most] of [
    [AUDITOR, validator, 15],
    [RATER, validator, 10],
    [PEER, other, 5],
  ])
    describe(`as ${validatorDid}`, () => {
      const wallet = createWalletClient({ account: account.address, transport: custom(provider) });
      const about = { registry: registry.target, agentDid: AGENT, validatorDid };
      const standing = () => getAttestation(wallet, about);
      /** Signs now, and gives the function that relays it. */
      async function signed(score, { expiresAt = 0, ...options } = {}) {
        const call = { ...about, deadline: (await now()) + 1000 * DAY, ...options };
        if (score === null) {
          const authorization = authorizationArg(await signRevocation(wallet, call));
          return () => relay.revokeAttestationBySig(AGENT, validatorDid, authorization);
        }
        const until = expiresAt ? new Date(expiresAt * 1000) : undefined;
        const authorization = authorizationArg(await signAttestation(wallet, { ...call, score, expiresAt: until }));
        return () => relay.attestBySig([AGENT, validatorDid, score, expiresAt, ethers.ZeroHash], authorization);
      }
      const send = (score) => as(account).addAttestation(AGENT, validatorDid, score);

      for (const nonceKey of [undefined, 0n, 7n])
        it(`voids a signature under key ${nonceKey} when it is the first that it sends`, async () => {
          const held = await signed(most, { nonceKey });
          await send(0);
          await refused(held(), "InvalidAccountNonce");
          await as(account).revokeAttestation(AGENT, validatorDid);
          await refused(held(), "InvalidAccountNonce");
          await (
            await signed(3, { nonceKey })
          )();
          await refused(held(), "InvalidAccountNonce");
          expect((await standing()).score).to.equal(3);
        });

      for (const [first, second] of [
        [most, 0],
        [0, most],
        [most, null],
        [null, most],
      ])
        for (const stands of [false, true])
          it(`wins as ${second} after ${first}, whichever lands first, with ${stands ? "one" : "none"} standing`, async () => {
            for (const isHeldBack of [true, false]) {
              if (stands) await send(2);
              const [earlier, later] = [await signed(first), await signed(second)];
              if (!isHeldBack) await earlier();
              await later();
              await refused(earlier(), "InvalidAccountNonce");
              expect((await standing())?.score ?? null).to.equal(second);
              if (second !== null) await as(account).revokeAttestation(AGENT, validatorDid);
            }
          });

      it("voids a signature of an older SDK, but not its revocation", async () => {
        const [attestation, revocation] = [await signed(most, { nonceKey: 0n }), await signed(null, { nonceKey: 1n })];
        await (
          await signed(1)
        )();
        await refused(attestation(), "InvalidAccountNonce");
        await revocation();
        expect(await standing()).to.equal(null);
      });

      it("voids a signature from an earlier epoch, though a fast clock has dated it later", async () => {
        const held = await signed(most, { nonceKey: (0xda7ed001n << 160n) - 1n });
        await relay.cancelNonce(0);
        await (
          await signed(1)
        )();
        await refused(held(), "InvalidAccountNonce");
      });

      it("is void once its signer cancels key 0", async () => {
        const held = await signed(most);
        await as(account).cancelNonce(0);
        await refused(held(), "InvalidAccountNonce");
        await expect((await signed(most))()).to.emit(registry, "AttestationAdded");
      });

      if (validatorDid !== AUDITOR) return;

      it("wins as a shorter expiry, also under keys that the signer chose", async () => {
        for (const [firstKey, secondKey] of [[], [1n, 2n]]) {
          const expiresAt = (await now()) + (firstKey ? DAY : 2 * DAY);
          const [earlier, later] = [
            await signed(15, { nonceKey: firstKey }),
            await signed(15, { expiresAt, nonceKey: secondKey }),
          ];
          await later();
          await refused(earlier(), "InvalidAccountNonce");
          expect(await standing()).to.deep.equal({
            type: "safety-audit",
            score: 15,
            expiresAt: new Date(expiresAt * 1000),
          });
        }
      });

      it("holds after it has expired, or another validator has taken its place", async () => {
        const held = await signed(15);
        await send(0);
        await wait(366 * DAY);
        expect(await standing()).to.equal(null);
        await registry.refresh(AGENT);
        await refused(held(), "InvalidAccountNonce");
        await registry.addValidator("did:web:rival.example", "Rival", 0, rival, false);
        await as(rival).addAttestation(AGENT, "did:web:rival.example", 1);
        await as(owner).setValidatorConsent(AGENT, AUDITOR, true);
        await refused(held(), "InvalidAccountNonce");
      });

      it("is kept apart from the seat's points and expiry, in any epoch", async () => {
        const cancel = registry.interface.encodeFunctionData("cancelNonce", [0]);
        for (let round = 0; round < 5; round++) {
          await relay.multicall(Array(59).fill(cancel));
          const held = await signed(15);
          await send(round);
          await refused(held(), "InvalidAccountNonce");
          const expiresAt = new Date(((await now()) + 365 * DAY) * 1000);
          await send(9 + round);
          expect((await standing()).score).to.equal(9 + round);
          expect(Math.abs((await standing()).expiresAt - expiresAt)).to.be.below(60_000);
          await expect((await signed(1))()).to.emit(registry, "AttestationAdded");
        }
      });
    });
});
