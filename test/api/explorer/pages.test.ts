import { expect } from "chai";
import { describeWithBrowser, expectSound, launchBrowser, openPage } from "../../support/browser.ts";
import { heldAgent, newValidator, setScore } from "../../support/chain.ts";
import { signIn } from "../../support/console.ts";
import { applied, embedded, newAddress, newToken } from "../../support/erc8004.ts";
import { report } from "../../support/events.ts";
import { eventually } from "../../support/eventually.ts";
import { answered, anyone, indexed, newAccount } from "../../support/http.ts";
import { watch } from "../../support/receiver.ts";
import { importRatings } from "../../support/sources.ts";
import { stack, useStack } from "../../support/stack.ts";

const HOSTILE = "<script>alert(1)</script>";
const pageOf = (id) => `/agents/${encodeURIComponent(id)}`;
const badgeOf = (id) => `/v1${pageOf(id)}/badge.svg`;

describe("the explorer's pages", () => {
  useStack();

  it("give way to a page that says what is wrong, and a grey badge", async () => {
    expect(await answered(anyone.get(pageOf("agent:nobody")), 404)).to.match(/<h1>Nothing here.*agent:nobody/);
    expect(await answered(anyone.get("/?cursor=x"), 400)).to.include("Open the list again");
    expect(await answered(anyone.get("/nowhere", { accept: "text/html" }), 404)).to.include("<h1>Nothing here");
    expect(await answered(anyone.get(badgeOf("agent:nobody")))).to.include(">unknown<");
    for (const text of ["", "%25", "did%3A", "%00", "!!!"])
      expect((await anyone.get(`/search?q=${text}`)).status).to.be.oneOf([200, 400]);
  });
});

describeWithBrowser("the explorer in Chromium", () => {
  useStack();
  let browser, account, did, token;

  before(async () => {
    [browser, account] = [await launchBrowser(), await newAccount()];
    did = await heldAgent(account);
    await answered(account.post("/v1/agents", { agentId: did, name: HOSTILE, description: HOSTILE }), 201);
    const auditor = await newValidator("safety-auditor", HOSTILE);
    await auditor.send("addAttestation", did, auditor.did, 15);
    await setScore(did, 100);
    await answered(
      (await newAccount({ publicName: HOSTILE })).post(`/v1/agents/${did}/endorsements`, { message: HOSTILE }),
      201,
    );
    // Its owner's own reports would not count.
    const customer = await newAccount();
    for (let event = 0; event < 40; event++) await report(customer, did, "payment_success");
    await importRatings([[HOSTILE, did]]);
    const hook = await watch(account);
    await report(account, HOSTILE, "bad");
    await eventually(async () => (await hook.deliveries()).length > 0);
    token = await newToken(embedded({ name: HOSTILE, active: HOSTILE }));
    await token.rate(newAddress(), 100);
    await applied();
    await indexed();
  });
  after(() => browser?.close());

  for (const [colorScheme, width] of [
    ["light", 1280],
    ["dark", 360],
  ]) {
    it(`has no error, serious axe finding or overflow, ${colorScheme} at ${width} px, and shows markup as text`, async () => {
      const page = await openPage(browser, { colorScheme, viewport: { width, height: 800 } });
      const withName = [
        "/?limit=100",
        "/?by=trustScore&limit=100",
        `/search?q=${encodeURIComponent(HOSTILE)}`,
        "/validators?limit=100",
        ...[did, token.id, HOSTILE].map(pageOf),
      ];
      for (const path of [...withName, "/search?q=qqqq", "/account", "/docs#recordEvent"]) {
        const response = await page.goto(stack.url + path);
        expect(response.headers()["content-security-policy"])
          .to.match(/^default-src 'none'/)
          .and.not.include("unsafe");
        if (withName.includes(path)) expect(await page.innerText("main"), path).to.include(HOSTILE);
        expect(await page.locator("script:not([src])").count()).to.equal(0);
        await expectSound(page);
      }
      await signIn(page, account.key, "/account");
      expect(await page.innerText("main")).to.match(/Events\s+3 of 100,000/);
      expect(await page.content()).to.not.include(account.key);
      await expectSound(page);
    });
  }

  it("shows markup as text in a badge", async () => {
    const page = await openPage(browser);
    await page.goto(stack.url + badgeOf(did));
    expect(await page.evaluate("[document.title, document.querySelector('script, parsererror')]")).to.deep.equal([
      `${HOSTILE}: fair`,
      null,
    ]);
  });

  it("leads from the home page to an agent by keyboard alone", async () => {
    const page = await openPage(browser);
    const press = async (...keys) => {
      for (const key of keys) await page.keyboard.press(key);
    };
    await page.goto(stack.url);
    await press("Tab", "Enter", "Tab");
    await page.keyboard.type(did);
    await Promise.all([page.waitForURL(/search/), press("Enter")]);
    await Promise.all([page.waitForURL(/agents/), press("Tab", "Enter", "Tab", "Tab", "Tab", "Tab", "Enter")]);
    expect(await page.innerText("main")).to.match(
      /Fair[^]*Reliability[^]*Outcomes over time[^]*Ignored: 1 report[^]*To become Junior[^]*Safety audit/,
    );
  });

  it("says so when a key is wrong", async () => {
    const page = await openPage(browser);
    await signIn(page, "no-such-key");
    expect(await page.getByRole("alert").innerText()).to.include("not known");
  });

  it("opens the API reference with the first calls, and folds the admin's away until a link names one", async () => {
    const page = await openPage(browser);
    await page.goto(`${stack.url}/docs`);
    expect(await page.locator(".overview table a").count()).to.equal(8);
    await page.getByRole("link", { name: "GET /v1/verdict" }).click();
    await page.locator("#getVerdict form").waitFor();
    expect(await page.locator("#setAnchor summary").isVisible()).to.equal(false);
    await page.goto(`${stack.url}/docs#setAnchor`);
    await page.locator("#setAnchor form").waitFor();
  });

  it("sends a request from the API reference", async () => {
    const page = await openPage(browser);
    await page.goto(`${stack.url}/docs`);
    await page.getByLabel("Filter the routes").fill("/v1/score/explain");
    await page.getByLabel("API key", { exact: true }).fill(account.key);
    await page.locator("summary:visible").click();
    await page.locator("#explainScore input").fill(did);
    await page.keyboard.press("Enter");
    await eventually(async () =>
      expect(await page.innerText("#explainScore output")).to.match(/200 OK[^]*"score": 100/),
    );
    expect(page.problems).to.deep.equal([]);
  });
});
