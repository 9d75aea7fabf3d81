import { expect } from "chai";
import { describeWithBrowser, expectSound, launchBrowser, openPage } from "../../support/browser.ts";
import { follow, signIn } from "../../support/console.ts";
import { applied, embedded, newAddress, newToken } from "../../support/erc8004.ts";
import { unique } from "../../support/http.ts";
import { ADMIN_KEY, stack, useStack } from "../../support/stack.ts";

const HOSTILE = "<script>alert(8004)</script>";

describeWithBrowser("ERC-8004 in the explorer", () => {
  useStack();
  const [paid, free, peer, customer] = [unique("Paid"), unique("Free"), unique("Peer"), newAddress()];
  let browser, token;

  before(async () => {
    const serving = (name, protocol, x402Support) =>
      newToken(embedded({ name, x402Support, services: [{ name: protocol, endpoint: "https://agent.example" }] }));
    token = await serving(paid, "MCP", true);
    await serving(free, "MCP", false);
    await serving(peer, "A2A", true);
    await token.rate(customer, 95);
    await token.rate(newAddress(), 1, { tag: HOSTILE, times: 9 });
    await applied();
    browser = await launchBrowser();
  });
  after(() => browser?.close());

  it("leads from the home page to a paid MCP agent, its reviewers, a new anchor and another verdict", async () => {
    const page = await openPage(browser);
    const shown = () => page.innerText("main");
    const link = (name, within = page) => follow(within.getByRole("link", { name }));

    await page.goto(stack.url);
    await link("MCP agents");
    expect(await shown()).to.include(free);
    await page.getByLabel("Takes x402").check();
    await follow(page.getByRole("button", { name: "Filter" }));
    expect(await shown())
      .to.include(paid)
      .and.not.include(free)
      .and.not.include(peer);

    await link(paid);
    expect(await shown())
      .to.match(/Verdict\s+Unknown/i)
      .and.match(/no reviewer has weight[^]*unweighted[^]*Reviewers\s+2\s+The busiest gave\s+90% of it/)
      .and.include(HOSTILE);
    await link("Make an anchor", page.getByRole("row", { name: customer }));

    await page.getByLabel("API key").fill(ADMIN_KEY);
    await follow(page.getByRole("button", { name: "Sign in" }));
    await follow(page.getByRole("button", { name: "Make it an anchor" }));
    expect(await shown()).to.include("verdict went from Unknown to Fair");
    expect(await page.content()).to.not.include(ADMIN_KEY);

    await link("Back to the agent");
    expect(await shown())
      .to.match(/Verdict\s+Fair/i)
      .and.include("Anchor, 1")
      .and.not.include("None of its feedback counts");
    expect(page.problems).to.deep.equal([]);
  });

  it("has no error, serious axe finding or overflow on a narrow screen", async () => {
    const page = await openPage(browser, { viewport: { width: 360, height: 800 } });
    await signIn(page, ADMIN_KEY);
    const lists = ["", "/tags", "/reviewers", `/feedback?agentId=${token.id}`].map((list) => `/erc8004${list}`);
    for (const path of [...lists, `/anchor?source=${customer}`]) {
      await page.goto(stack.url + path);
      await expectSound(page);
    }
  });
});
