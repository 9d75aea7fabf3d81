import { expect } from "chai";
import { followed, heldAgent, newWallet, walletAgent } from "../../../support/chain.ts";
import { applied, embedded, newToken } from "../../../support/erc8004.ts";
import { report } from "../../../support/events.ts";
import { newProfile } from "../../../support/feedback.ts";
import { startFileServer } from "../../../support/file-server.ts";
import { newDomain } from "../../../support/holders.ts";
import { answered, indexed, newAccount, newAgentId, newDid, refused, signedUp, times } from "../../../support/http.ts";
import { importPayments, newAnchor } from "../../../support/sources.ts";
import { stack, useStack } from "../../../support/stack.ts";

describe("GET /v1/verdict", () => {
  useStack();
  let account, services;
  before(async () => ([account, services] = [await newAccount(), await times(2, () => newAnchor())]));

  const ask = (query) => account.get(`/v1/verdict?${new URLSearchParams(query)}`);
  const found = async (query) => {
    const { agentId, agents, verdict } = await answered(ask(query));
    return [verdict.level, agentId, agents.toSorted()];
  };
  const makeGood = (id) => importPayments(services, id, { count: 40 });
  const makePoor = (id) => importPayments(services, id, { count: 40, failing: 0.5 });

  it("answers for an id as one check, and wants exactly one subject", async () => {
    const agentId = await makeGood(newAgentId());
    const checks = async () => (await answered(account.get("/v1/usage"))).scoreChecks;
    const before = await checks();
    const answer = await answered(ask({ agentId: agentId.toUpperCase() }));
    expect(answer).to.have.keys("agentId", "verdict", "reliability", "score", "stale");
    expect(answer).to.nested.include({ agentId, "verdict.level": "good", score: 100 });

    await refused(ask({}), 400, "invalid_request", "exactly one");
    await refused(ask({ agentId, url: "https://a.example" }), 400, "invalid_request", "exactly one");
    await refused(ask({ wallet: "0x12" }), 400, "invalid_request", "wallet");
    await refused(ask({ url: "ftp://a.example" }), 400, "invalid_request", "url");
    expect(await checks()).to.equal(before + 1);
  });

  it("gives a wallet its best agent, unless one is below unknown", async () => {
    const wallet = await newWallet();
    const query = { wallet: `0x${wallet.address.slice(2).toUpperCase()}` };
    expect(await found(query)).to.deep.equal(["unknown", null, []]);

    const named = await makeGood(`did:pkh:eip155:1:${wallet.address.toLowerCase()}`);
    const controlled = await walletAgent(wallet);
    await indexed();
    expect(await found(query)).to.deep.equal(["good", named, [named, controlled]]);
    await followed();
    await makePoor(controlled);
    expect(await found(query)).to.deep.equal(["poor", controlled, [named, controlled]]);
  });

  it("gives a wallet nothing for another's DID that it registered, a stranger's word, or being the relayer", async () => {
    const [wallet, good] = [await newWallet(), await makeGood(newDid())];
    await walletAgent(wallet, [], good);
    await report(await signedUp(), `did:ethr:${wallet.address}`, "abuse_report");
    await makePoor(await heldAgent(account));
    await followed();
    for (const address of [wallet.address, stack.relayer])
      expect(await found({ wallet: address })).to.deep.equal(["unknown", null, []]);
  });

  it("finds the DID that a URL's domain names, and none that only claims the URL", async () => {
    const domain = await newDomain();
    const url = `http://localhost:${new URL(domain.url).port}/pay?x=1`;
    await makePoor(await newProfile(account, { endpoint: url }));
    const [elsewhere, alias] = [await newProfile(account), await newProfile(account, { endpoint: url })];
    await Promise.all([makePoor(elsewhere), makeGood(domain.did)]);
    domain.list([], { service: [{ serviceEndpoint: new URL("/", url) }], alsoKnownAs: [elsewhere, alias] });
    expect(await found({ url })).to.deep.equal(["good", domain.did, [alias, domain.did]]);
    domain.close();
    expect(await found({ url: "https://nowhere.example/" })).to.deep.equal(["unknown", null, []]);
  });

  it("finds an ERC-8004 agent by its own wallet and by a domain that names it, and never by its owner alone", async () => {
    const [server, wallet, receiver] = [await startFileServer(), await newWallet(), await newWallet()];
    const file = embedded({ name: "Seller", services: [{ name: "web", endpoint: `${server.url}/sell` }] });
    const [token, unnamed] = [await newToken(file), await newToken(file)];
    await token.identity("setMetadata", "agentWallet", wallet.address);
    await unnamed.identity("transferToken", unnamed.owner, receiver.address);
    await applied();
    await Promise.all([makeGood(token.id), makePoor(unnamed.id)]);
    const agentRegistry = `eip155:31337:${stack.env.ERC8004_IDENTITY}`;
    const registrations = [
      { agentId: Number(token.id.split(":")[2]), agentRegistry },
      { agentId: unnamed.id.split(":")[2], agentRegistry: `eip155:1:${stack.env.ERC8004_IDENTITY}` },
    ];
    server.routes["/.well-known/agent-registration.json"] = JSON.stringify({ registrations });

    for (const query of [{ wallet: wallet.address }, { url: `${server.url}/other` }])
      expect(await found(query)).to.deep.equal(["good", token.id, [token.id]]);
    expect(await found({ wallet: receiver.address })).to.deep.equal(["unknown", null, []]);
    server.close();
  });
});
