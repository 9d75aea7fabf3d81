import { expect } from "chai";
import { NOTICE_TYPES } from "../../../../api/core/jobs/notices.ts";
import { isDid } from "../../../../sdk/src/agent-id.ts";
import { generateAgentKey } from "../../../../sdk/src/http/signer.ts";
import { getHolding } from "../../../../sdk/src/read.ts";
import { seededDice } from "../../../contracts/support/dice.ts";
import { addReceipt, claim, claimAs, decide, keyedAgent, overview, pathOf, proofBy } from "../../../support/agents.ts";
import { followed, heldAgent, newWallet, owner, walletAgent } from "../../../support/chain.ts";
import { applied, embedded, newToken } from "../../../support/erc8004.ts";
import { post, preflight, report, scoreOf } from "../../../support/events.ts";
import { BAD, GOOD, healthOf, newProfile, rate, rateOften, review } from "../../../support/feedback.ts";
import { newDomain, newKeyHolder } from "../../../support/holders.ts";
import { answered, indexed, newAccount, newAgentId, newDid, signedUp, times, unique } from "../../../support/http.ts";
import { watch } from "../../../support/receiver.ts";
import { slowIt } from "../../../support/slow.ts";
import { recompute, withVerdict } from "../../../support/sources.ts";
import { stack, useStack } from "../../../support/stack.ts";

const SEEDS = [1, 2, 3];

/** Any act may be refused. The run shows that enough were taken to mean something. */
async function tryAct(taken, name, act) {
  const outcome = await act().catch((error) => {
    if (!/revert/i.test(error.message)) throw error;
    return { status: 400 };
  });
  expect(outcome?.status ?? 200, name).to.be.below(500);
  if ((outcome?.status ?? 200) < 300) taken.add(name);
}

/** What a wallet can do on chain with a DID, short of a role. */
const chainActs = (wallet, heir, did) => ({
  register: () => walletAgent(wallet, [], did),
  revoke: () => wallet.send("revokeDelegation", did),
  restore: () => wallet.send("restoreDelegation", did),
  decommission: () => wallet.send("decommissionAgent", did),
  activate: () => wallet.send("setAgentState", did, 1),
  async handOver() {
    await wallet.send("proposeController", did, heir.address);
    await heir.send("acceptController", did, heir.operatorDid);
  },
});

describe("seeded random acts, over the API and the contract", function () {
  this.timeout(300_000);
  useStack();

  for (const seed of SEEDS) {
    slowIt(`by parties with no weight leave every honest agent's answers as they were, seed ${seed}`, async () => {
      const { pick } = seededDice(seed);
      const [service, operator, key, wallet] = [
        await newAccount(),
        await newAccount(),
        await newKeyHolder(),
        await newWallet(),
      ];
      const intent = unique("intent");
      const described = { intents: [intent] };
      const sibling = await keyedAgent(operator);
      await answered(claimAs(key, operator, key.didKey, described), 201);
      const honest = [
        newDid(),
        newAgentId(),
        key.didKey,
        await newProfile(operator, described),
        await newProfile(operator, { agentId: newDid(), ...described }),
        await newProfile(operator, { agentId: await heldAgent(operator), ...described }),
        await walletAgent(wallet, [], `did:ethr:${wallet.address.toLowerCase()}`),
      ];
      const spellings = [key.didJwk, `${honest[0]}.`, honest[6].replace("ethr:", "ethr:mainnet:")];
      for (const id of honest) {
        await times(3, () => report(service, id, "payment_success"));
        await rateOften(service, id, 2);
        await addReceipt(service, id);
      }
      await answered(service.put("/v1/policies/pay", { requiredTier: 0 }));
      const hook = await watch(service, { agentIds: honest, threshold: 75, events: NOTICE_TYPES });
      await followed();
      const announced = (await hook.all()).length;

      // The model: nothing changes but the counts of all that is stored.
      const STORED = ["breakdown", "totalFeedbacks", "endorsementCount", "endorsements"];
      const PASSING = ["stale", "indexedBlock", "executionKey", "keyExpiresAt"];
      const essence = (value) =>
        JSON.parse(
          JSON.stringify(value, (name, part) =>
            [...STORED, ...PASSING].includes(name)
              ? undefined
              : typeof part === "number"
                ? Number(part.toFixed(2))
                : part,
          ),
        );
      const answersOn = async (agentId) =>
        essence(
          await Promise.all([
            scoreOf(service, agentId),
            preflight(service, agentId),
            overview(agentId),
            healthOf(agentId),
            answered(service.post("/v1/authorize", { agentId, action: "pay" })),
            answered(service.post("/v1/search", { intent })),
          ]),
        );
      const expected = await Promise.all(honest.map(answersOn));

      const [accounts, wallets] = [await times(2, () => signedUp()), await times(2, () => newWallet())];
      const agents = [await keyedAgent(accounts[0]), await keyedAgent(accounts[1]), sibling];
      const taken = new Set();
      for (let step = 0; step < 250; step++) {
        const id = pick([...honest, ...honest, ...spellings]);
        const [account, speaker, actor] = [pick(accounts), pick([...accounts, ...agents]), pick(wallets)];
        const acts = {
          event: () => post(account, id, pick(["abuse_report", "api_key_leak", "payment_success"])),
          feedback: () => rate(speaker, id, pick([GOOD, BAD])),
          report: () => speaker.post(pathOf(id, "/reports"), { reason: "Lies" }),
          endorse: () => speaker.post(pathOf(id, "/endorsements"), {}),
          vouch: () => rate(speaker, pick(agents).agentId),
          receipt: () => account.post("/v1/receipts", { agentId: id, action: "pay", result: "violation" }),
          claim: () => (isDid(id) ? claimAs(actor, account, id, { configHash: unique("hash") }) : claim(account, id)),
          erase: () => account.delete(pathOf(id)),
          relay: () => account.post("/v1/trust-registry/agents", { agentDid: id, operatorDid: account.operatorDid }),
        };
        const onChain = isDid(id) && pick([true, false]);
        // Whoever has the record acts, or else most acts on chain would be refused.
        const holder =
          onChain && (await getHolding(owner(), { registry: stack.registry, as: "agent", did: id })).holder;
        const controller = wallets.find(({ address }) => address === holder);
        const { register, ...later } = chainActs(controller ?? actor, pick(wallets), id);
        const [name, act] = pick(Object.entries(onChain ? (controller ? later : { register }) : acts));
        await tryAct(taken, name, act);
        if (onChain) await indexed();
        if (honest.includes(id))
          expect(await answersOn(id), `step ${step}: ${name} on ${id}`).to.deep.equal(expected[honest.indexOf(id)]);
      }

      await followed();
      await recompute();
      await review();
      expect(await Promise.all(honest.map(answersOn))).to.deep.equal(expected);
      expect(await hook.all()).to.have.length(announced);
      expect([...taken]).to.include.members(["event", "feedback", "report", "register", "revoke", "decommission"]);
    });

    slowIt(`that name another's wallet or URL leave the verdicts of both as they were, seed ${seed}`, async () => {
      const { pick } = seededDice(seed);
      const [service, wallet, domain, ownSite] = [
        await newAccount(),
        await newWallet(),
        await newDomain(),
        await newDomain(),
      ];
      const url = `http://localhost:${new URL(domain.url).port}/pay`;
      domain.list([], { service: [{ serviceEndpoint: url }] });
      // Both are fair, so that a good agent could lift them as a poor one could sink them.
      const spellings = ["", "did:ethr:", "did:pkh:eip155:5:"].map((start) => start + wallet.address.toLowerCase());
      for (const id of [spellings[1], domain.did]) await report(service, id, "payment_success");
      const answers = async () => {
        const asked = [`wallet=${wallet.address}`, `url=${url}`].map((query) =>
          answered(service.get(`/v1/verdict?${query}`)),
        );
        return (await Promise.all(asked)).map(({ agentId, agents, verdict }) => ({ agentId, agents, verdict }));
      };
      const expected = await answers();
      expect(expected.map(({ verdict }) => verdict.level)).to.deep.equal(["fair", "fair"]);

      const [account, actor, taken] = [await signedUp(), await newWallet(), new Set()];
      const rated = (id) => withVerdict(pick(["good", "poor"]), id);
      const services = [{ name: "MCP", endpoint: url }];
      const acts = {
        profile: async () => rated(await newProfile(account, { endpoint: url })),
        event: () => post(account, pick([...spellings, url, domain.did]), pick(["abuse_report", "payment_success"])),
        claim: () => claim(account, pick([...spellings, url]), { endpoint: url }),
        async file() {
          const token = await newToken(embedded({ services, agentWallet: wallet.address }), actor.address);
          await rated(token.id);
        },
        async gift() {
          const token = await newToken(pick(["", `${domain.url}/.well-known/did.json`]), actor.address);
          await rated(token.id);
          await token.identity("transferToken", actor.address, wallet.address);
        },
        async offer() {
          const did = await rated(await walletAgent(actor));
          await actor.send("proposeController", did, wallet.address);
        },
        impose: () => walletAgent({ ...actor, address: wallet.address }),
        async alias() {
          ownSite.list([], { service: [{ serviceEndpoint: url }], alsoKnownAs: [domain.did, ...spellings] });
          await rated(ownSite.did);
        },
      };
      const names = Object.keys(acts);
      for (const name of [...names, ...Array.from({ length: 16 }, () => pick(names))]) {
        await tryAct(taken, name, acts[name]);
        await Promise.all([indexed(), applied()]);
        expect(await answers(), name).to.deep.equal(expected);
      }
      expect([...taken]).to.include.members(["profile", "event", "file", "gift", "offer", "alias"]);
      for (const site of [domain, ownSite]) site.close();
    });

    slowIt(`by a barred agent's own side never unbar it, seed ${seed}`, async () => {
      const { pick } = seededDice(seed);
      const [service, accounts, wallets] = [
        await newAccount(),
        await times(3, () => newAccount()),
        await times(2, () => newWallet()),
      ];
      const suspend = (did) => owner().send("setAgentState", did, 2);
      const bars = [suspend, (id) => decide("ban", id), (did) => owner().send("reportDelegation", did, false)];
      const domains = [];
      const kinds = [
        async (key) => ({ signer: key, ids: [key.didKey, key.didJwk] }),
        async (key) => {
          domains.push(await newDomain([{ publicKeyJwk: key.publicKey }]));
          const { did } = domains.at(-1);
          return { signer: key, ids: [did, did.replace("localhost", "localhost.")] };
        },
        async () => {
          const signer = await newWallet();
          wallets.push(signer);
          const ids = ["did:ethr:", "did:pkh:eip155:1:"].map((start) => start + signer.address.toLowerCase());
          return { signer, ids, wallet: signer };
        },
      ];
      const barred = [];
      for (const make of kinds) {
        for (const bar of bars) {
          const agent = await make(await newKeyHolder());
          const [did] = agent.ids;
          await walletAgent(agent.wallet ?? wallets[0], [], did);
          await times(6, () => report(service, did, "payment_success"));
          await indexed();
          if (pick([true, false])) await answered(claimAs(agent.signer, accounts[0], did), 201);
          await bar(did);
          barred.push(agent);
        }
      }
      await followed();

      // The model: barred, under each spelling.
      async function expectBarred({ ids }, where) {
        for (const id of ids)
          expect((await preflight(service, id)).reason, `${where}, ${id}`).to.match(/^The agent (is|has no)/);
      }
      const taken = new Set();
      for (let step = 0; step < 200; step++) {
        const agent = pick(barred);
        const [id, account] = [pick([agent.ids[0], ...agent.ids]), pick(accounts)];
        const { holder } = await getHolding(owner(), { registry: stack.registry, as: "agent", did: id });
        const controller = wallets.find(({ address }) => address === holder) ?? agent.wallet ?? wallets[0];
        const claims = {
          claim: () => claimAs(agent.signer, account, id),
          claimAsController: () => claimAs(controller, account, id),
        };
        const acts = {
          erase: () => account.delete(pathOf(id)),
          rekey: async () => account.patch(pathOf(id), { publicKey: (await generateAgentKey()).publicKey }),
          link: async () => account.patch(pathOf(id), { proof: await proofBy(controller, account, id) }),
          praise: () => rate(account, id),
          ...chainActs(controller, pick(wallets.slice(0, 2)), id),
        };
        const [name, act] = pick(Object.entries(pick([claims, acts, acts])));
        await tryAct(taken, name, act);
        await indexed();
        await expectBarred(agent, `step ${step}: ${name} on ${id}`);
      }

      for (const {
        ids: [did],
      } of barred) {
        const { holder } = await getHolding(owner(), { registry: stack.registry, as: "agent", did });
        const controller = wallets.find(({ address }) => address === holder);
        await tryAct(taken, "decommission", () => controller.send("decommissionAgent", did));
      }
      await followed();
      await review();
      for (const agent of barred) await expectBarred(agent, "at the end");
      expect([...taken]).to.include.members(["claim", "praise", "revoke", "decommission"]);
      for (const domain of domains) domain.close();
    });
  }
});
