import { expect } from "chai";
import { claim, decide, pathOf } from "../../../support/agents.ts";
import { describeWithBrowser, expectSound, launchBrowser, openPage } from "../../../support/browser.ts";
import { evidenceOf } from "../../../support/cases.ts";
import { follow, openFromMenu, signedIn, signIn } from "../../../support/console.ts";
import { daysAgo, report, scoreOf } from "../../../support/events.ts";
import { eventually } from "../../../support/eventually.ts";
import { admin, answered, client, newAccount, newAgentId, newStaff, unique } from "../../../support/http.ts";
import { watch } from "../../../support/receiver.ts";
import { importRatings } from "../../../support/sources.ts";
import { stack, useStack } from "../../../support/stack.ts";

const HOSTILE = '"><script>alert(1)</script>';

describeWithBrowser("staff at work in Chromium", () => {
  useStack();
  let browser, page, owner, critic, agentId;
  before(async () => (browser = await launchBrowser()));
  after(() => browser.close());
  beforeEach(async () => {
    [owner, critic, agentId] = [await newAccount(), await newAccount({ publicName: HOSTILE }), newAgentId()];
    await answered(claim(owner, agentId, { name: HOSTILE }), 201);
    page = await openPage(browser, { viewport: { width: 320, height: 640 }, colorScheme: "dark" });
  });
  afterEach(() => page.close());

  const press = (name, within = page) => follow(within.getByRole("button", { name, exact: true }));
  const open = (name, within = page) => follow(within.getByRole("link", { name, exact: true }));
  const told = () => page.locator("main > .callout.good").innerText();
  const entry = (text) => page.locator(".entries > li", { hasText: text });
  const score = async () => (await scoreOf(owner, agentId)).score;

  /** Other tests have left cases of their own. */
  async function paged(locator) {
    while ((await locator.count()) === 0) await follow(page.getByRole("link", { name: "Next page" }));
    return locator;
  }
  const decideCase = async (kind) =>
    follow(await paged(page.getByRole("link", { name: `Decide the ${kind} about ${agentId}`, exact: true })));

  async function withReason(within, fold, button, reason = HOSTILE) {
    await within.locator("summary").getByText(fold, { exact: true }).click();
    await within.locator("details[open]").getByLabel("Reason").fill(reason);
    await press(button, within);
  }

  it("takes a moderator through a report, a dispute and a quarantine", async () => {
    const { event } = await report(critic, agentId, "failed_payment", { details: HOSTILE });
    await answered(owner.post(pathOf(agentId, `/evidence/${event.id}/disputes`), { reason: HOSTILE }), 201);
    await answered(critic.post(pathOf(agentId, "/reports"), { reason: HOSTILE, evidence: HOSTILE }), 201);
    await decide("quarantine", agentId);
    await signIn(page, (await newStaff("moderator")).key);
    expect(await page.locator(".folded-menu a").allTextContents()).to.deep.equal([
      "Inbox",
      "Decided",
      "Evidence",
      "Voids",
      "Banned",
      "Anchors",
    ]);
    await expectSound(page);

    await decideCase("report");
    await expectSound(page);
    await page.getByLabel("Reason").fill("x".repeat(1001));
    await press("Dismiss");
    expect([await page.getByLabel("Reason").inputValue(), await score()]).to.deep.equal(["x".repeat(1001), 13]);
    await page.getByLabel("Reason").fill(`Not about ${agentId}.`);
    await press("Dismiss");
    expect([await told(), await score()]).to.deep.equal(["The report is dismissed, and no longer counts.", 38]);

    await decideCase("dispute");
    await expectSound(page);
    await page.getByLabel("Reason").fill(HOSTILE);
    await press("Uphold");
    expect(await score()).to.equal(50);

    await decideCase("quarantine");
    await withReason(page, "Lift", "Lift it");
    expect(await page.locator(".verdict h2").innerText()).to.include("Unknown");
    await openFromMenu(page, "Decided");
    await open("Dismissed reports");
    expect(await entry(`Not about ${agentId}.`).locator("blockquote").allInnerTexts()).to.deep.equal([
      HOSTILE,
      `Not about ${agentId}.`,
    ]);
  });

  it("lets a moderator void a piece, a source's word and an import, undo that, and ban an origin", async () => {
    await importRatings([[owner.id, agentId, "negative", 2]]);
    await report(critic, agentId, "bad");
    await report(critic, agentId, "failed_payment", { details: HOSTILE });
    await signIn(page, (await newStaff("moderator")).key, "/console/evidence");
    await page.getByLabel("The agent's id").fill(agentId);
    await press("Open");
    const evidencePage = page.url();
    await expectSound(page);
    await withReason(entry("Failed payment"), "Void", "Void this piece");
    expect(await told()).to.equal("Voided 1 piece about 1 agent.");

    await open("Void more from this source");
    const span = page.locator("form", { hasText: "Void this span" });
    await span.getByLabel("From").fill(daysAgo(1).slice(0, 16));
    await span.getByLabel("Reason").fill(HOSTILE);
    await expectSound(page);
    await press("Void this span");
    expect((await evidenceOf(agentId)).map(({ channel }) => channel)).to.deep.equal(["import"]);

    await page.goto(evidencePage);
    await open("Void more from this source or import");
    await page.locator("form", { hasText: "Void this import" }).getByLabel("Reason").fill("The wrong file");
    await press("Void this import");
    expect(await score()).to.equal(50);
    await withReason(page, "Undo", "Let it count again");
    expect(await score()).to.equal(42);

    const host = `${unique("shop")}.invalid`;
    const level = async () => (await answered(owner.get(`/v1/verdict?url=https://${host}/`))).verdict.level;
    await openFromMenu(page, "Banned");
    await page.getByLabel("Whom").fill(`https://${host}/pay`);
    await page.getByLabel("Reason").first().fill(HOSTILE);
    await press("Ban");
    expect(await level()).to.equal("barred");
    await expectSound(page);
    await withReason(await paged(entry(`did:web:${host}`)), "Lift", "Lift it");
    expect(await level()).to.equal("unknown");
  });

  it("takes an admin through staff, an account's weight, a dead webhook and the audit log", async () => {
    const [boss, hook] = [await newStaff("admin"), await watch(owner)];
    hook.respond = (response) => response.writeHead(410).end();
    await answered(owner.post(`${hook.path}/test`), 202);
    await signIn(page, boss.key, "/console/staff");
    const name = unique(HOSTILE);
    await page.getByLabel("Name", { exact: true }).fill(name);
    await press("Make their key");
    const colleague = client(await page.locator("output").innerText());
    await answered(colleague.get("/v1/admin/inbox"));
    await expectSound(page);
    const row = page.getByRole("row").filter({ hasText: name });
    await row.getByText("Revoke", { exact: true }).click();
    await press("Revoke their access", row);
    await answered(colleague.get("/v1/admin/inbox"), 401);

    await openFromMenu(page, "Accounts");
    await page.getByText("Open an account").click();
    await page.getByLabel("Name", { exact: true }).fill(HOSTILE);
    await page.getByLabel("Weight").fill("3");
    await press("Open the account");
    expect(await page.getByLabel("Name", { exact: true }).inputValue()).to.equal(HOSTILE);
    await expectSound(page);
    await page.getByLabel("Weight").fill("0.5");
    await press("Open the account");
    await report(client(await page.locator("output").innerText()), agentId, "failed_payment");
    expect(await score()).to.equal(44);
    await page.getByLabel("Weight").fill("");
    await press("Save");
    expect(await score()).to.equal(50);
    await openFromMenu(page, "Anchors");
    await expectSound(page);

    await eventually(async () => (await hook.deliveries()).length > 0);
    await page.goto(`${stack.url}/console/inbox?kind=dead_webhook`);
    await follow(await paged(page.getByRole("button", { name: `Switch it off ${hook.id}` })));
    expect(await entry(hook.id).count()).to.equal(0);

    await openFromMenu(page, "Audit log");
    await page.getByLabel("Actor").fill(boss.name);
    await page.getByLabel("From").fill(daysAgo(1).slice(0, 16));
    await press("Filter");
    const actions = () => page.locator(".entry-head > b").allInnerTexts();
    expect(await actions()).to.deep.equal([
      "Update webhook",
      "Update account",
      "Create account",
      "Revoke staff",
      "Add staff",
    ]);
    await page.getByLabel("Action").selectOption("addStaff");
    await press("Filter");
    expect(await actions()).to.deep.equal(["Add staff"]);
    await expectSound(page);
  });
});

describe("a decision on a page", () => {
  useStack();

  it("needs a reason, which the API leaves optional", async () => {
    const [critic, agentId] = [await newAccount(), newAgentId()];
    await report(critic, agentId);
    const { id } = (await answered(critic.post(pathOf(agentId, "/reports"), { reason: "Spam" }), 201)).report;
    const [moderator, path] = [await signedIn((await newStaff("moderator")).key), `/console/inbox/reports/${id}`];
    expect((await moderator.post(path, { decision: "dismiss", reason: " ", _from: path })).text).to.include(
      "That was not done",
    );
    await answered(admin.post(`/v1/admin/reports/${id}/dismiss`));
  });
});
