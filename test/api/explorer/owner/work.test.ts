import { expect } from "chai";
import { claim, decide } from "../../../support/agents.ts";
import { describeWithBrowser, expectSound, launchBrowser, openPage } from "../../../support/browser.ts";
import { follow, openFromMenu, signIn } from "../../../support/console.ts";
import { report } from "../../../support/events.ts";
import { admin, answered, newAccount, newAgentId, signedUp } from "../../../support/http.ts";
import { importPayments } from "../../../support/sources.ts";
import { stack, useStack } from "../../../support/stack.ts";

const HOSTILE = "</textarea><script>alert(1)</script>";

describeWithBrowser("an agent's owner at work in Chromium", () => {
  useStack();
  let browser, owner, agentId;
  before(async () => {
    const critic = await newAccount({ publicName: HOSTILE });
    [browser, owner, agentId] = [await launchBrowser(), await signedUp(), newAgentId()];
    await answered(claim(owner, agentId, { name: HOSTILE }), 201);
    await importPayments([critic.id], agentId, { count: 24, days: 10, until: 1 });
    await report(critic, agentId, "security_flag", { details: `For accounts alone ${HOSTILE}` });
  });
  after(() => browser.close());
  const link = (page, name) => follow(page.getByRole("link", { name }));

  it("reads all the evidence, replies and disputes on a phone, without scripts", async () => {
    const page = await openPage(browser, { viewport: { width: 320, height: 640 }, javaScriptEnabled: false });
    const [main, pieces] = [page.locator("main"), page.locator(".entries > li")];
    await signIn(page, owner.key, "/console/agents");
    expect(await main.innerText()).to.include("Caution");
    await link(page, HOSTILE);
    expect(await main.innerText()).to.match(/To become Fair it needs:\s+No further incident/);
    expect(await pieces.count()).to.equal(20);
    await link(page, "Next page");
    expect(await pieces.count()).to.equal(5);
    await link(page, "Previous page");

    const flag = pieces.filter({ hasText: "Security flag" });
    for (const [fold, label, button] of [
      ["Reply in public", "Your reply", "Publish the reply"],
      ["Dispute", "Why it is wrong", "Send it to staff"],
    ]) {
      await flag.getByText(fold, { exact: true }).click();
      await flag.getByLabel(label).fill(HOSTILE);
      await follow(flag.getByRole("button", { name: button }));
    }
    expect(await flag.innerText()).to.include("Dispute open");
    expect(await flag.getByLabel("Your reply").inputValue()).to.equal(HOSTILE);
    expect(await page.locator(".verdict h2").innerText()).to.include("Caution");

    const visitor = await openPage(browser, { viewport: { width: 320, height: 640 } });
    await visitor.goto(`${stack.url}/agents/${encodeURIComponent(agentId)}`);
    expect(await visitor.getByRole("list", { name: "The owner's replies" }).locator("blockquote").innerText()).to.equal(
      HOSTILE,
    );
    expect(await visitor.content()).to.not.include("For accounts alone");
    await expectSound(visitor);

    const [{ id }] = (await answered(owner.get("/v1/account/disputes"))).disputes;
    await answered(admin.post(`/v1/admin/disputes/${id}/uphold`, { reason: "A false alarm" }));
    await openFromMenu(page, "Your disputes");
    expect(await pieces.innerText())
      .to.include("Upheld")
      .and.include("A false alarm");
    await link(page, agentId);
    expect(await page.locator(".verdict h2").innerText()).to.include("Fair");
  });

  it("has sound pages, and a public timeline that goes on past its card", async () => {
    for (const verb of ["ban", "reactivate", "quarantine", "reactivate"]) await decide(verb, agentId);
    const page = await openPage(browser, { viewport: { width: 320, height: 640 }, colorScheme: "dark" });
    await signIn(page, owner.key, "/console/agents");
    for (const name of [HOSTILE, "Its public page", "All changes"]) {
      await expectSound(page);
      await link(page, name);
    }
    expect((await page.locator(".entries .pill").allInnerTexts()).join()).to.match(
      /^\w+,Poor,\w+,Barred,(Fair,)?Caution,Fair$/,
    );
    await expectSound(page);
  });
});
