import { expect } from "chai";
import { generatePrivateKey, privateKeyToAccount } from "viem/accounts";
import { VERDICT_LEVELS } from "../../../sdk/src/enums.ts";
import { claimAs, keyedAgent, overview, pathOf } from "../../support/agents.ts";
import { chainTime, followed, newWallet, owner, rpc, setScore, walletAgent } from "../../support/chain.ts";
import { report } from "../../support/events.ts";
import { newProfile } from "../../support/feedback.ts";
import { admin, answered, anyone, indexed, newAccount, newDid, signedUp, times, unique } from "../../support/http.ts";
import { importPayments, importRatings, newAnchor } from "../../support/sources.ts";
import { useStack } from "../../support/stack.ts";

const hrefOf = (id) => `/agents/${encodeURIComponent(id)}`;
const get = (path) => answered(anyone.get(path));
const pageOf = (id) => get(hrefOf(id));
const badgeOf = (id) => get(`/v1${hrefOf(id)}/badge.svg`);
const textOf = (html) =>
  html
    .replace(/<[^>]*>/g, " ")
    .replaceAll("&#39;", "'")
    .replace(/\s+/g, " ");
const GREEN = /class="[^"]*\bgood\b|#137a43/;

describe("what the explorer says of an agent", () => {
  useStack();
  let account, services;
  before(async () => ([account, services] = [await newAccount(), await times(3, () => newAnchor())]));

  const named = () => newProfile(account, { name: unique("Agent") });
  const paid = async (payments, id?) => importPayments(services, id ?? (await named()), payments);
  async function flawlessBut(verb) {
    const id = await paid({ count: 90 });
    await answered(admin.post(pathOf(id, `/${verb}`), { reason: "Took <b>money</b>" }));
    return id;
  }

  async function rowOn(path, id) {
    for (let next = path; next;) {
      const html = await get(next);
      const row = html.split("<tr>").find((row) => row.includes(`href="${hrefOf(id)}"`));
      if (row) return row.split("</tr>")[0];
      next = /rel="next" href="(.*?)"/.exec(html)?.[1].replaceAll("&amp;", "&").concat("&limit=100");
    }
  }

  const AGENTS = {
    barred: () => flawlessBut("ban"),
    poor: () => paid({ count: 300, failing: 0.4 }),
    caution: async () => paid({ count: 10, failing: 1 }, await paid({ count: 300, days: 60 })),
    unknown: named,
    fair: () => paid({ count: 4 }),
    good: () => paid({ count: 90 }),
  };
  for (const level of VERDICT_LEVELS) {
    it(`is the API's verdict, with all its reasons, on the page, the badge and the lists: ${level}`, async () => {
      const id = await AGENTS[level]();
      const [{ verdict }, html, svg] = await Promise.all([overview(id), pageOf(id), badgeOf(id)]);
      expect(verdict.level).to.equal(level);
      const [, heading, rest] = /<h2>(.*?)<\/h2>(.*?)<\/section>/.exec(html);
      expect(textOf(heading).toLowerCase()).to.equal(` verdict ${level}`);
      expect([...rest.matchAll(/<li>(.*?)<\/li>/g)].map(([, text]) => textOf(text))).to.deep.equal(
        verdict.reasons.map(({ text }) => text),
      );
      expect(svg).to.include(`>${level}</text>`);

      const lists = [`/search?q=${id}`, ...(["barred", "unknown"].includes(level) ? [] : ["/?by=score&limit=100"])];
      const rows = await Promise.all(lists.map((path) => rowOn(path, id)));
      for (const row of rows) expect(/class="pill \w+">(\w+)/.exec(row)[1].toLowerCase()).to.equal(level);
      for (const shown of [html, svg, ...rows]) expect(GREEN.test(shown)).to.equal(level === "good");
    });
  }

  it("puts a poor agent below a good one on the leaderboard, though its score is ahead", async () => {
    const [poor, good] = [await paid({ count: 1500, failing: 0.3 }), await paid({ count: 400 })];
    const { agents } = await get("/v1/trust-registry/leaderboard?by=score&limit=100");
    expect(agents.map(({ agentId }) => agentId).filter((id) => id === poor || id === good)).to.deep.equal([poor, good]);
    const [above, below] = (await get("/?by=score&limit=100")).split("With a warning, whatever");
    expect([above.includes(good), below.includes(poor)]).to.deep.equal([true, true]);
  });

  it("has the admin's reason for a ban or a quarantine, until that ends", async () => {
    for (const verb of ["ban", "quarantine"]) {
      const id = await flawlessBut(verb);
      expect(textOf(await pageOf(id)))
        .to.include(`Reason for the ${verb}: Took &lt;b&gt;money`)
        .and.include("The reasons above weigh more than this rate");
      await answered(admin.post(pathOf(id, "/reactivate"), { reason: "A mistake" }));
      expect(await pageOf(id)).to.not.include("Reason for");
    }
  });

  it("has nothing green for a trust score of 0", async () => {
    const did = await walletAgent(await newWallet());
    await setScore(did, 0);
    await indexed();
    for (const shown of [await pageOf(did), await badgeOf(did), await rowOn("/?by=trustScore&limit=100", did)])
      expect(shown).to.be.a("string").and.not.match(GREEN);
  });

  it("gives reliability no more exactly than it is known", async () => {
    const [none, few, many] = await Promise.all(
      [named(), paid({ count: 1 }), paid({ count: 300, failing: 0.4 })].map(async (id) => pageOf(await id)),
    );
    expect(textOf(none)).to.include("Reliability Not known").and.not.match(/ \d+%/);
    expect(textOf(few)).to.include("Reliability 22% to 98% chance");
    expect(textOf(many)).to.include("Reliability About 60% chance").and.include("55 to 65 of every 100");
    expect(many).to.match(/role="img" aria-label="From [^"]*, 180 went well and 120 failed"/);
  });

  it("tells the proof of an id from the verification level", async () => {
    const wallet = privateKeyToAccount(generatePrivateKey());
    const [signed, vouched, claimed] = [`did:ethr:${wallet.address.toLowerCase()}`, newDid(), newDid()];
    await answered(claimAs(wallet, account, signed), 201);
    await newProfile(account, { agentId: claimed });
    await walletAgent(await newWallet(), [], vouched);
    await indexed();
    await answered(admin.put(`/v1/trust-registry/agents/${vouched}/proof`, { proven: true }));
    await indexed();
    for (const [id, proof] of [
      [signed, "Proven Its owner has signed"],
      [vouched, "Proven The contract"],
      [claimed, "Only claimed"],
    ])
      expect(textOf(await pageOf(id)))
        .to.include(`Its id ${proof}`)
        .and.include("Verification level None yet A separate test")
        .and.not.match(/unverified/i);
  });

  it("has no text from anyone without weight", async () => {
    const [did, stranger] = [newDid(), await signedUp()];
    await paid({ count: 4 }, did);
    await answered(stranger.put("/v1/account/public-name", { publicName: "Graffiti" }));
    await report(stranger, did, "graffiti", { details: "Graffiti" });
    for (const speaker of [stranger, await keyedAgent(stranger, { name: "Graffiti" })])
      await answered(speaker.post(pathOf(did, "/endorsements"), { message: "Graffiti" }), 201);
    await importRatings([["graffiti", did]]);
    // The record must be dated after the reputation, and the test chain's clock can lag.
    await rpc("evm_mine");
    await rpc("evm_increaseTime", Math.max(1, Math.ceil(Date.now() / 1000) - (await chainTime())));
    // A reporter's action makes a stranger's record show.
    await walletAgent({ ...(await newWallet()), operatorDid: newDid("graffiti") }, ["graffiti"], did);
    await owner().send("recordAction", did, true);
    await followed();
    expect(await pageOf(did))
      .to.include("Ignored: 4 reports")
      .and.include("Autonomy on chain")
      .and.not.match(/graffiti/i);
  });
});
