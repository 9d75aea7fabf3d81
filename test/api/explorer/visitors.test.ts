import { expect } from "chai";
import { describeWithBrowser, launchBrowser, openPage } from "../../support/browser.ts";
import { follow, signedIn, signIn, visitor } from "../../support/console.ts";
import { applied, embedded, newAddress, newToken, reviewerId } from "../../support/erc8004.ts";
import { daysAgo, report } from "../../support/events.ts";
import { admin, allPages, answered, newAccount, newAgentId, times } from "../../support/http.ts";
import { setAnchor } from "../../support/sources.ts";
import { ADMIN_KEY, stack, useStack } from "../../support/stack.ts";

describe("the pages' words", () => {
  useStack();

  it("name no route and no setting to a visitor, and call no silenced source an anchor", async () => {
    const [unweighted, unscored, silenced] = [await newToken(), await newToken(), newAddress()];
    await unweighted.rate(silenced, 90);
    await unscored.rate(newAddress(), 90, { tag: "mood" });
    await setAnchor(reviewerId(silenced), 0);
    await applied();
    const lists = ["", "/tags", "/reviewers"].map((list) => `/erc8004${list}`);
    const strays = ["/agents", "/console/nothing", "/account/sign-out", "/agents/agent:nobody", "/erc8004?cursor=x"];
    for (const path of [
      "/",
      "/validators",
      "/account",
      `/agents/${unweighted.id}`,
      `/agents/${unscored.id}`,
      ...lists,
      ...strays,
    ]) {
      const { text, html } = await visitor().open(path);
      expect(html, path).to.include("<h1>");
      expect(text.replace(/\[!\[Agent trust.*/, ""), path).to.not.match(
        /\b(GET|PUT|POST)\b|\/v1\/|openapi|ERC8004_|--demo|nextCursor|\broute\b/,
      );
    }
    expect((await visitor().open(`/erc8004/reviewers?agentId=${unweighted.id}`)).text)
      .to.include("Silenced")
      .and.not.include("Anchor, 0");
    expect((await answered(admin.get(`/v1/admin/sources/${reviewerId(silenced)}`))).source.reason).to.not.match(
      /anchor/i,
    );
  });

  it("say why the verdict counts fewer dealings than the chart", async () => {
    const [account, agentId] = [await newAccount(), newAgentId()];
    await times(20, (index) =>
      report(account, agentId, index < 10 ? "failed_payment" : "payment_success", { occurredAt: daysAgo(60) }),
    );
    const { text } = await visitor().open(`/agents/${agentId}`);
    expect(text)
      .to.include("of about 10 recent dealings")
      .and.match(
        /The chart has 20 dealings\. Older ones and weaker sources count for less, so the verdict weighs them as about 10 /,
      );
  });
});

describe("the anchor's form", () => {
  useStack();

  it("shows the weight that is held, and after an error the one that was typed", async () => {
    const [person, source] = [await signedIn(ADMIN_KEY), reviewerId(newAddress())];
    const path = `/anchor?source=${encodeURIComponent(source)}`;
    const weightOn = ({ html }) => /name="weight"[^>]* value="([^"]*)"/.exec(html)[1];
    await setAnchor(source, 0.4);
    const page = await person.open(path);
    expect(weightOn(page)).to.equal("0.4");
    const hidden = { _from: path, _form: /name="_form" value="(\w+)"/.exec(page.html)[1] };
    for (const weight of ["3", "0,3", "much", ""])
      expect(weightOn(await person.post(path, { ...hidden, weight }))).to.equal(weight);
    expect(weightOn(await person.post(path, { ...hidden, weight: ".3" }))).to.equal("0.3");
  });

  it("undoes an anchor that was made by its bare address", async () => {
    const [person, address] = [await signedIn(ADMIN_KEY), newAddress()];
    const weights = async () =>
      (await allPages(admin, "/v1/admin/sources", "sources"))
        .filter(({ id }) => id.includes(address))
        .map(({ weight }) => weight);
    await setAnchor(address, 1);
    await person.post(`/anchor?source=${reviewerId(address)}`, { weight: "0.5" });
    expect(await weights()).to.deep.equal([0.5, 0.5]);
    await person.post(`/anchor?source=${reviewerId(address)}`, { weight: "0.5", remove: "true" });
    expect(await weights()).to.deep.equal([]);
  });
});

describeWithBrowser("the pages in a browser", () => {
  useStack();
  const holder = newAddress();
  let browser, tokens;
  before(async () => {
    tokens = [];
    for (const x402Support of [true, false, false])
      tokens.push(await newToken(embedded({ name: "Filtered", x402Support }), holder));
    await tokens[0].rate(newAddress(), 12);
    await applied();
    browser = await launchBrowser();
  });
  after(() => browser?.close());

  it("come back with Back, after signing in and after a form", async () => {
    const page = await openPage(browser);
    await signIn(page, ADMIN_KEY, "/account");
    await page.goto(`${stack.url}/anchor?source=${newAddress()}`);
    await page.getByLabel("Weight").fill("0.3");
    await follow(page.getByRole("button", { name: "Make it an anchor" }));
    await follow(page.getByRole("link", { name: "Validators" }));
    for (const words of ["Anchor, 0.3", "Anchor, 0.3", "Your account"]) {
      await page.goBack();
      expect(await page.innerText("main")).to.include(words);
    }
  });

  it("keep a filter and its list in step after Back, and count and page the list", async () => {
    const page = await openPage(browser, { javaScriptEnabled: false });
    const state = async () => [await page.getByLabel("Takes x402").isChecked(), await page.innerText("h2")];
    await page.goto(`${stack.url}/erc8004?owner=${holder}&limit=2`);
    await page.getByLabel("Takes x402").check();
    await follow(page.getByRole("button", { name: "Filter" }));
    expect(await state()).to.deep.equal([true, "1 agent, newest first"]);
    await page.goBack();
    expect(await state()).to.deep.equal([false, "3 agents, newest first"]);
    await follow(page.getByRole("link", { name: "Next page" }));
    expect(await page.locator("tbody tr").count()).to.equal(1);
    await follow(page.getByRole("link", { name: "Previous page" }));
    expect(await page.locator("tbody tr").count()).to.equal(2);
  });

  it("have every cell of every table, and each verdict's reason, in sight at 320 px", async () => {
    const page = await openPage(browser, { viewport: { width: 320, height: 800 } });
    for (const path of [
      "/erc8004",
      "/erc8004/reviewers",
      "/erc8004/tags",
      `/erc8004/feedback?agentId=${tokens[0].id}`,
      `/agents/${tokens[0].id}`,
    ]) {
      await page.goto(stack.url + path);
      const parts = await page.locator("td:not(:empty), .judged .note").evaluateAll((all) =>
        all.map((part) => ({
          text: part.textContent,
          isInSight: part.checkVisibility() && part.getBoundingClientRect().right <= 320,
        })),
      );
      expect(parts.length, path).to.be.above(3);
      expect(
        parts.filter(({ isInSight }) => !isInSight),
        path,
      ).to.deep.equal([]);
    }
  });
});
