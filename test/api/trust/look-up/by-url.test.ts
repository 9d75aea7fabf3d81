import { expect } from "chai";
import { claim, claimAs, decide } from "../../../support/agents.ts";
import { agentPath, followed, heldAgent, newWallet, owner, walletAgent } from "../../../support/chain.ts";
import { applied, embedded, newToken } from "../../../support/erc8004.ts";
import { healthOf, newProfile, rateInALoop, review } from "../../../support/feedback.ts";
import { newDomain, newKeyHolder } from "../../../support/holders.ts";
import {
  answered,
  client,
  indexed,
  newAccount,
  newAgentId,
  newDid,
  refused,
  times,
  unique,
} from "../../../support/http.ts";
import { slowIt } from "../../../support/slow.ts";
import { withVerdict } from "../../../support/sources.ts";
import { stack, useStack } from "../../../support/stack.ts";

const SUSPENDED = 2;

describe("a look-up by URL", () => {
  useStack();
  let account, stranger, holder, domain, url;
  beforeEach(async () => {
    [account, stranger, holder, domain] = await Promise.all([newAccount(), newAccount(), newKeyHolder(), newDomain()]);
    url = `http://localhost:${new URL(domain.url).port}/pay`;
    name([]);
  });
  afterEach(() => domain.close());

  const name = (alsoKnownAs) =>
    domain.list([{ publicKeyJwk: holder.publicKey }], { service: [{ serviceEndpoint: url }], alsoKnownAs });
  const ask = (caller = account, more = {}) => caller.get(`/v1/verdict?${new URLSearchParams({ url, ...more })}`);
  async function found(caller?) {
    const { agentId, verdict, stale } = await answered(ask(caller));
    return { agentId, level: verdict.level, stale };
  }
  const levelOfUrl = async () => (await found()).level;
  const levelOf = async (agentId) =>
    (await answered(account.get(`/v1/verdict?${new URLSearchParams({ agentId })}`))).verdict.level;

  describe("is not moved by a stranger", () => {
    it("who registers the domain's ids before they have a record, then revokes and decommissions them", async () => {
      const [wallet, alias] = [await newWallet(), newDid()];
      name([alias]);
      for (const did of [domain.did, alias]) await walletAgent(wallet, [], did);
      await followed();
      await withVerdict("good", domain.did);
      const before = await answered(ask());
      await wallet.sendAll(
        [domain.did, alias].flatMap((did) => [
          ["revokeDelegation", did],
          ["decommissionAgent", did],
        ]),
      );
      for (const arrived of [indexed, followed]) {
        await arrived();
        expect(await levelOf(domain.did)).to.equal("barred");
        expect(await answered(ask())).to.deep.include({ verdict: before.verdict, score: before.score });
      }
    });

    it("who first claims their profiles with no proof", async () => {
      const alias = newDid();
      name([alias]);
      for (const did of [domain.did, alias]) {
        await newProfile(stranger, { agentId: did, endpoint: url });
        await heldAgent(stranger, did);
        await answered(stranger.post(agentPath(did, "/delegation/revoke")));
      }
      for (const arrived of [indexed, followed]) {
        await arrived();
        expect(await levelOf(alias)).to.equal("barred");
        expect(await answered(ask())).to.nested.include({ "verdict.level": "unknown", score: 50 });
      }
    });

    it("with weight, who claims its id and rates that into a quarantine and a ban", async () => {
      await newProfile(stranger, { agentId: domain.did });
      await rateInALoop(stranger, domain.did);
      expect([(await healthOf(domain.did)).status, await levelOfUrl()]).to.deep.equal(["quarantine", "unknown"]);
      await review();
      expect([await levelOf(domain.did), await levelOfUrl()]).to.deep.equal(["barred", "unknown"]);
    });

    it("who claims an agent that lists the URL, and that the domain does not name", async () => {
      await decide("ban", await newProfile(stranger, { endpoint: url }));
      expect(await found()).to.deep.equal({ agentId: domain.did, level: "unknown", stale: false });
    });
  });

  describe("is barred", () => {
    it("by a guardian's suspension of a stranger's record", async () => {
      await walletAgent(await newWallet(), [], domain.did);
      await owner().send("setAgentState", domain.did, SUSPENDED);
      await indexed();
      expect(await levelOfUrl()).to.equal("barred");
    });

    it("by the admin's ban of an id that a stranger has claimed", async () => {
      await answered(claim(stranger, domain.did), 201);
      await decide("ban", domain.did);
      expect(await levelOfUrl()).to.equal("barred");
    });

    it("by the proven holder's own revocation", async () => {
      await answered(claimAs(holder, account, domain.did), 201);
      await heldAgent(account, domain.did);
      await answered(account.post(agentPath(domain.did, "/delegation/revoke")));
      expect(await levelOfUrl()).to.equal("barred");
    });
  });

  slowIt("finds the poor agent among more than it lists, wherever the domain puts it", async () => {
    const seller = await newAccount({ limits: { eventWrites: 1000, maxAgents: 1000 } });
    const served = await times(101, () => newProfile(seller, { endpoint: url }));
    const poor = await withVerdict("poor", await newProfile(seller, { agentId: unique("zz"), endpoint: url }));
    await withVerdict("good", domain.did);
    name([...served, poor]);
    const { agentId, agents, verdict } = await answered(ask());
    expect([verdict.level, agentId, agents.length]).to.deep.equal(["poor", poor, 100]);
  });

  describe("of a domain whose files have named an agent", () => {
    let replica;
    before(async () => (replica = await stack.startReplica()));
    after(() => replica.stop());
    const letCopyExpire = () =>
      stack.sql.query("update app.domain_file set tried_at = tried_at - interval '2 minutes' where origin = $1", [
        new URL(url).origin,
      ]);
    async function thenAnswers(level, answer) {
      await withVerdict(level, domain.did);
      expect(await found()).to.deep.equal({ agentId: domain.did, level, stale: false });
      domain.routes[domain.route] = answer;
      await letCopyExpire();
    }
    const failing = (response) => response.writeHead(503).end();

    for (const [test, what, answer] of [
      [it, "answer 503", failing],
      [it, "answer 403", (response) => response.writeHead(403).end()],
      [it, "are junk", "<html>Back soon</html>"],
      [it, "break off", (response) => response.destroy()],
      [slowIt, "time out", () => {}],
    ]) {
      test(`gives that agent, marked stale, on every replica once they ${what}`, async () => {
        await thenAnswers("poor", answer);
        for (const caller of [client(account.key, replica.url), account])
          expect(await found(caller)).to.deep.equal({ agentId: domain.did, level: "poor", stale: true });
      });
    }

    it("neither signs nor allows until they can be read again", async () => {
      const decision = async () => (await answered(account.post("/v1/preflight", { url, amountUsd: 5 }))).decision;
      await thenAnswers("good", failing);
      await refused(ask(account, { sign: true, chainId: 1 }), 503, "verdict_stale");
      expect(await decision()).to.equal("review");
      await letCopyExpire();
      expect(await found()).to.include({ level: "good", stale: true });
      name([]);
      await letCopyExpire();
      expect([await decision(), (await found()).stale]).to.deep.equal(["allow", false]);
    });

    it("takes a 404 as the domain's word that it names nobody", async () => {
      // Not the origin's own id, which needs no file once something is known of it.
      const agentId = newAgentId();
      await answered(claim(account, agentId, { endpoint: url }), 201);
      name([await withVerdict("poor", agentId)]);
      expect(await found()).to.include({ agentId, level: "poor" });
      domain.routes[domain.route] = undefined;
      await letCopyExpire();
      expect(await found()).to.deep.equal({ agentId: null, level: "unknown", stale: false });
    });

    it("keeps an ERC-8004 agent while only that file fails", async () => {
      const route = "/.well-known/agent-registration.json";
      const token = await newToken(embedded({ name: "Seller", services: [{ name: "web", endpoint: url }] }));
      domain.routes[route] = JSON.stringify({ registrations: [token.registration] });
      await applied();
      await withVerdict("poor", token.id);
      expect(await found()).to.deep.equal({ agentId: token.id, level: "poor", stale: false });
      domain.routes[route] = failing;
      await letCopyExpire();
      expect(await found()).to.deep.equal({ agentId: token.id, level: "poor", stale: true });
    });
  });

  it("fetches nothing for an account over its quota", async () => {
    const spent = await newAccount({ limits: { maxChecksPerMonth: 1 } });
    await answered(spent.get("/v1/verdict?agentId=a"));
    await answered(ask(spent), 402);
    await answered(spent.post("/v1/preflight", { url }), 402);
    for (const [tool, more] of [["check_agent"], ["check_payment", { amountUsd: 5 }]]) {
      const call = { jsonrpc: "2.0", id: 1, method: "tools/call", params: { name: tool, arguments: { url, ...more } } };
      const answer = await answered(spent.post("/mcp", call, { accept: "application/json, text/event-stream" }));
      expect(JSON.stringify(answer)).to.include("maxChecksPerMonth");
    }
    expect(domain.requested).to.deep.equal([]);
    await answered(ask());
    expect(domain.requested).to.include(domain.route);
  });
});
