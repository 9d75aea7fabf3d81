import { expect } from "chai";
import { describeWithBrowser, expectSound, launchBrowser, openPage } from "../../../support/browser.ts";
import { follow, openFromMenu, signIn } from "../../../support/console.ts";
import { eventually } from "../../../support/eventually.ts";
import { answered, client, newAccount, refused, unique } from "../../../support/http.ts";
import { startReceiver } from "../../../support/receiver.ts";
import { stack, useStack } from "../../../support/stack.ts";

describeWithBrowser("a buyer in the console, without scripts", () => {
  useStack();
  const [good, bad, dear] = ["good", "bad", "dear"].map((name) => `${unique(name)}.example`);
  let browser, page, buyer, payer;

  const shown = () => page.innerText("main");
  const open = (name) => openFromMenu(page, name);
  const press = (name, within = page) => follow(within.getByRole("button", { name }));
  const row = (name) => page.getByRole("row", { name });
  const ask = (host, amountUsd) => answered(payer.post("/v1/payments", { url: `https://${host}/buy`, amountUsd }), 201);
  async function pay(host, amountUsd, result) {
    const { payment } = await ask(host, amountUsd);
    await answered(payer.post(`/v1/payments/${payment.id}/outcome`, { result, charged: true }));
  }

  before(async () => {
    [browser, buyer] = [await launchBrowser(), await newAccount()];
    page = await openPage(browser, { javaScriptEnabled: false });
    await signIn(page, buyer.key);
  });
  after(() => browser?.close());

  // Each step goes on from the one before.

  it("makes a key, keeps what was typed after an error, and sees the key once", async () => {
    await open("Keys");
    await page.getByLabel("Name").fill("Shopper");
    await page.getByLabel("Cap in dollars a day").fill("lots");
    await press("Make the key");
    expect(await page.getByLabel("Name").inputValue()).to.equal("Shopper");
    expect(await page.locator("[aria-invalid]").inputValue()).to.equal("lots");
    expect(await shown()).to.include("Expected an amount in dollars");

    await page.getByLabel("Cap in dollars a day").fill("50");
    await Promise.all([page.waitForEvent("load"), page.keyboard.press("Enter")]);
    const key = await page.getByLabel("Your new key").innerText();
    payer = client(key);
    await open("Policy");
    await page.goBack();
    expect(await shown())
      .to.match(/Shopper[^]*\$50\.00/)
      .and.not.include(key);
  });

  it("approves one payment, which then goes through, and denies another", async () => {
    const [wanted, unwanted] = [await ask(dear, 12.5), await ask(bad, 7)];
    await open("To review");
    const item = page.getByRole("article", { name: dear });
    expect(await item.innerText()).to.match(/\$12\.50[^]*over this seller's limit[^]*Shopper/);
    await press("Approve", item);
    await press("Deny");
    expect(await shown()).to.match(/You denied \$7\.00[^]*Nothing waits[^]*Approved, and not used yet/);
    expect((await ask(dear, 12.5)).payment).to.include({ decision: "allow", approvalId: wanted.payment.id });
    expect((await answered(buyer.get(`/v1/payments/${unwanted.payment.id}`))).payment.status).to.equal("denied");
  });

  it("sees spending and losses, lifts a pause and sets a limit", async () => {
    await pay(good, 0.75, "delivered");
    await pay(bad, 0.5, "failed");
    await open("Spending");
    expect(await page.getByRole("img", { name: "you spent" }).getAttribute("aria-label")).to.include(
      "$13.75, of which $0.50 was lost",
    );

    await open("Sellers");
    expect((await ask(bad, 0.1)).decision).to.equal("block");
    await press("Lift the pause", row(bad));
    expect((await ask(bad, 0.1)).decision).to.equal("allow");
    await row(good).getByText("Set a limit").click();
    await row(good).getByLabel("Limit in dollars").fill("-3");
    await press("Save the limit", row(good));
    expect(await row(good).innerText()).to.include("cannot be negative");
    await row(good).getByLabel("Limit in dollars").fill("9");
    await press("Save the limit", row(good));
    expect(await ask(good, 9)).to.include({ decision: "allow", limitUsd: 9 });
  });

  it("changes the policy, and leaves the rest of it as it was", async () => {
    const before = await answered(buyer.put("/v1/spending-policy", { minVerdict: "poor", shareOutcomes: true }));
    await open("Policy");
    await page.getByLabel("Limit for a new seller").fill("0.000001");
    await page.getByLabel("Share how my payments went").uncheck();
    await press("Save the policy");
    expect(await answered(buyer.get("/v1/spending-policy"))).to.deep.equal({
      ...before,
      newSellerUsd: 0.000001,
      shareOutcomes: false,
    });
  });

  it("adds a webhook, tests it, and sends the failed delivery again", async () => {
    const receiver = await startReceiver();
    receiver.respond = (response) => response.writeHead(503, { "retry-after": "3600" }).end();
    const reloadUntil = (words) => eventually(async () => (await page.reload(), (await shown()).includes(words)));
    await open("Webhooks");
    await page.getByLabel("Address").fill(receiver.url);
    await press("Add the webhook");
    expect(await page.getByLabel("The secret").innerText()).to.match(/^whsec_/);
    await press("Send a test");
    await reloadUntil("The receiver answered 503");
    expect(await row("A test").getByRole("link").count(), "a test is about nobody").to.equal(0);

    receiver.respond = (response) => response.end();
    await press("Send again");
    await reloadUntil("Delivered");
    expect(new Set(receiver.requests.map(({ headers }) => headers["webhook-id"])).size).to.equal(1);
    expect(await page.getByRole("button", { name: "Send again" }).count()).to.equal(0);
    receiver.close();
  });

  it("finds no error, serious axe finding or overflow on a phone or a wide screen", async () => {
    await ask(dear, 15);
    for (const [colorScheme, width] of [
      ["dark", 320],
      ["light", 1280],
    ]) {
      const other = await openPage(browser, { colorScheme, viewport: { width, height: 800 } });
      await signIn(other, buyer.key);
      const menu = await other.locator(".console > .menu a").evaluateAll((links) => links.map(({ href }) => href));
      const { webhooks } = await answered(buyer.get("/v1/webhooks"));
      const details = [`/console/sellers/one?seller=https://${bad}`, `/console/webhooks/${webhooks[0].id}`];
      for (const url of [...menu, ...details.map((path) => stack.url + path)]) {
        expect((await other.goto(url)).status(), url).to.equal(200);
        await expectSound(other);
      }
    }
  });

  it("caps and revokes the key, and signs out", async () => {
    await open("Keys");
    await page.getByText("Set a cap").click();
    await row("Shopper").getByLabel("Dollars a day").fill("1");
    await press("Save the cap");
    expect((await ask(good, 0.01)).reasons[0].code).to.equal("over_budget");
    await page.getByText("Revoke", { exact: true }).click();
    await press("Revoke this key");
    await refused(payer.get("/v1/payments"), 401, "key_invalid");

    await press("Sign out");
    await page.goBack();
    expect(await page.innerText("h1")).to.equal("Sign in");
  });
});
