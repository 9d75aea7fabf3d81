import { expect } from "chai";
import { getAddress } from "viem";
import { visitor } from "../../support/console.ts";
import { applied, embedded, newAddress, newToken } from "../../support/erc8004.ts";
import { report } from "../../support/events.ts";
import { admin, answered, newAccount, newDid, times, unique } from "../../support/http.ts";
import { stack, useStack } from "../../support/stack.ts";

describe("the search box", () => {
  useStack();
  let account;
  before(async () => (account = await newAccount()));

  const search = (text, url?) => visitor(url).open(`/search?q=${encodeURIComponent(text)}`);
  const ban = (id) => answered(admin.post(`/v1/agents/${encodeURIComponent(id)}/ban`, { reason: "A scam" }));
  const agentsOn = ({ html }) =>
    [...html.matchAll(/<a href="\/agents\/([^"]*)"/g)].map(([, id]) => decodeURIComponent(id));

  async function expectVerdictOf(subject, spellings, level) {
    const { verdict, agents } = await answered(account.get(`/v1/verdict?${new URLSearchParams(subject)}`));
    expect(verdict.level).to.equal(level);
    for (const text of spellings) {
      const page = await search(text);
      expect(page.text.toLowerCase(), text)
        .to.include(`verdict ${level}`)
        .and.include(verdict.reasons[0].text.toLowerCase());
      expect(agentsOn(page), text).to.deep.equal(agents);
    }
  }

  it("gives the API's verdict on a URL, and no agent that only shares its words", async () => {
    await answered(account.post("/v1/agents", { agentId: newDid(), name: "Pay invoices", description: "A shop" }), 201);
    const host = `${unique("scam-shop")}.invalid`;
    const url = `https://${host}/invoices/pay`;
    const spellings = [url, url.toUpperCase(), ` <${url}?a=b#c> `, `${host}/invoices/pay`, `https://user@${host}:443`];
    await expectVerdictOf({ url }, spellings, "unknown");
    await ban(`did:web:${host}`);
    await expectVerdictOf({ url }, spellings, "barred");
    expect((await search(host)).text).to.include("Verdict Barred");
    for (const words of ["2.25", "v1.10", "pay invoices"])
      expect((await search(words)).text).to.not.include("The site");
  });

  it("gives the API's verdict on a wallet in any spelling, with the agents behind it", async () => {
    const [banned, poor] = [newAddress(), newAddress()];
    await ban(`did:pkh:eip155:8453:${banned}`);
    await report(account, `did:ethr:${poor}`, "payment_success");
    const critics = await times(3, () => newAccount());
    for (const critic of critics) await times(4, () => report(critic, `did:pkh:eip155:1:${poor}`, "failed_payment"));
    for (const [wallet, level] of [
      [banned, "barred"],
      [poor, "poor"],
      [newAddress(), "unknown"],
    ]) {
      const prefixed = [
        "",
        "did:ethr:",
        "did:ethr:0x1:",
        "did:pkh:eip155:10:",
        "DID:PKH:eip155:1:",
        "eip155:8453:",
        "ethereum:",
      ];
      const spellings = [
        ...prefixed.map((prefix) => prefix + getAddress(wallet)),
        wallet,
        wallet.toUpperCase(),
        wallet.slice(2),
        `\u200b"${wallet}"`,
      ];
      await expectVerdictOf({ wallet }, spellings, level);
    }
  });

  it("finds an ERC-8004 agent that is switched off or has no service, and marks it inactive", async () => {
    const services = [{ name: "MCP", endpoint: "https://agent.example" }];
    const word = unique("Sleeper").replace("-", "");
    const [off, bare, live] = [
      await newToken(embedded({ name: `${word} Off`, active: false, services })),
      await newToken(embedded({ name: `${word} Bare` })),
      await newToken(embedded({ name: `${word} Live`, services })),
    ];
    await applied();
    expect(agentsOn(await search(`bare, '${word.slice(0, -1)}`))).to.include(bare.id);
    for (const odd of ["a & !b | (c", "\\'", ":*", "😀", "x".repeat(2048)])
      expect((await search(odd)).status).to.equal(200);
    const all = await search(word.toLowerCase());
    expect(agentsOn(all)).to.have.members([off.id, bare.id, live.id]);
    expect(all.text.match(/Inactive/g)).to.have.length(2);
    for (const [text, token, why] of [
      [`${word} Off`, off, "Its own file says so"],
      [`${word} bare`, bare, "It lists no service"],
    ]) {
      expect(agentsOn(await search(text))[0]).to.equal(token.id);
      for (const page of [await search(token.id), await visitor().open(`/agents/${token.id}`)])
        expect(page.text).to.include(word).and.include(`Inactive ${why}`);
    }
  });

  it("pages forwards and back through what it finds", async () => {
    const word = unique("Crowd").replace("-", "");
    const ids = await times(
      5,
      async () => (await answered(account.post("/v1/agents", { agentId: newDid(), name: word }), 201)).agent.agentId,
    );
    const step = (page, rel) =>
      visitor().open(new RegExp(`rel="${rel}" href="([^"]*)"`).exec(page.html)[1].replaceAll("&amp;", "&"));
    const first = await visitor().open(`/search?q=${word}&limit=2`);
    const second = await step(first, "next");
    const third = await step(second, "next");
    expect([first, second, third].flatMap(agentsOn)).to.have.members(ids);
    expect(third.html).to.not.include('rel="next"');
    expect(agentsOn(await step(await step(third, "prev"), "prev"))).to.deep.equal(agentsOn(first));
  });

  it("lets a visitor make the server fetch only so many sites", async () => {
    const replica = await stack.startReplica({ settings: { PUBLIC_RATE_LIMIT: "600", TRUST_PROXY: "1" } });
    const from = { "x-forwarded-for": "192.0.2.23" };
    const pages = await times(32, (index) =>
      visitor(replica.url).send(`/search?q=https://site-${index}.invalid`, undefined, from),
    );
    expect(pages.filter(({ status }) => status === 429)).to.have.length(2);
    await replica.stop();
  });
});
