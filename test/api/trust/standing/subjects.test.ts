import { expect } from "chai";
import { getAddress } from "viem";
import { decide, pathOf } from "../../../support/agents.ts";
import { newAddress } from "../../../support/erc8004.ts";
import { report } from "../../../support/events.ts";
import { admin, allPages, answered, newAccount, newAgentId, refused, unique } from "../../../support/http.ts";
import { useStack } from "../../../support/stack.ts";

describe("a ban on what the registry has never seen", () => {
  useStack();
  let buyer;
  beforeEach(async () => (buyer = await newAccount()));
  const levelOf = async (query) =>
    (await answered(buyer.get(`/v1/verdict?${new URLSearchParams(query)}`))).verdict.level;
  const pay = async (seller) =>
    JSON.stringify((await buyer.post("/v1/payments", { amountUsd: "0.01", ...seller })).body);
  const banned = async () => (await allPages(admin, "/v1/admin/banned", "banned", 5)).map(({ agentId }) => agentId);

  it("bars a wallet under any spelling, for look-ups and payments, until it is lifted", async () => {
    for (const prefix of ["", "did:ethr:", "did:pkh:eip155:8453:"]) {
      const wallet = getAddress(newAddress());
      expect(await pay({ wallet })).to.not.include("barred");
      const { agentId } = await decide("ban", prefix + wallet);
      expect([await levelOf({ wallet }), await levelOf({ agentId: `did:pkh:eip155:1:${wallet}` })]).to.deep.equal([
        "barred",
        "barred",
      ]);
      expect(await pay({ wallet }))
        .to.include('"decision":"block"')
        .and.include("barred");
      expect(await banned()).to.include(agentId);
      await decide("reactivate", prefix + wallet);
      expect(await levelOf({ wallet })).to.equal("unknown");
      expect(await banned()).to.not.include(agentId);
    }
  });

  it("bars an origin that is given as a URL or as its DID, and no other", async () => {
    for (const spell of [
      (host) => `https://${host}`,
      (host) => `HTTP://${host}./pay?x=1`,
      (host) => `did:web:${host}`,
    ]) {
      const host = `${unique("shop")}.invalid`;
      const url = `https://${host}/invoices/pay`;
      expect(await decide("ban", spell(host))).to.include({ agentId: `did:web:${host}`, status: "banned" });
      expect([await levelOf({ url }), await levelOf({ url: `https://other.${host}/` })]).to.deep.equal([
        "barred",
        "unknown",
      ]);
      expect(await pay({ url }))
        .to.include('"decision":"block"')
        .and.include("barred");
      await decide("reactivate", spell(host));
      expect(await levelOf({ url })).to.equal("unknown");
    }
  });

  it("bars both where an agent has an origin as its id, and only the agent where it has a longer URL", async () => {
    const [origin, other] = [`https://${unique("shop")}.invalid`, `https://${unique("host")}.invalid/bots/1`];
    for (const agentId of [origin, other]) await report(buyer, agentId).then(() => decide("ban", agentId));
    const levels = await Promise.all(
      [{ agentId: origin }, { url: origin }, { agentId: other }, { url: other }].map(levelOf),
    );
    expect(levels).to.deep.equal(["barred", "barred", "barred", "unknown"]);
  });

  it("is refused for any other id, which may be a typing error, and a lift makes up nothing", async () => {
    await refused(
      admin.post(pathOf(newAgentId(), "/ban"), { reason: "Spam" }),
      404,
      "agent_not_found",
      "https://example.com",
    );
    await refused(admin.post(pathOf(newAddress(), "/reactivate")), 404, "agent_not_found");
  });
});
