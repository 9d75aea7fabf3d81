import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import axe from "axe-core";
import { expect } from "chai";
import { chromium } from "playwright-core";
import { slowDescribe } from "./slow.ts";

const onPath = (name) => process.env.PATH.split(delimiter).map((folder) => join(folder, name));
const executablePath =
  process.env.CHROMIUM_PATH ?? ["chromium", "chromium-browser", "google-chrome"].flatMap(onPath).find(existsSync);

/** A slow suite, which is also reported as skipped where there is no Chromium. */
export const describeWithBrowser = executablePath ? slowDescribe : describe.skip;

/** No name resolves, so the browser can reach nothing but the tests' own servers. */
export const launchBrowser = () =>
  chromium.launch({ executablePath, args: ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"] });

/** A page that collects its console errors, uncaught errors and dialogs in `problems`. */
export async function openPage(browser, options = {}) {
  const page = await browser.newPage(options);
  const problems = [];
  page.on("console", (message) => message.type() === "error" && problems.push(message.text()));
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("dialog", (dialog) => problems.push("A dialog opened") && dialog.dismiss());
  return Object.assign(page, { problems });
}

export async function expectSound(page) {
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate("axe.run({ preload: false })");
  const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
  expect(
    serious.map(({ id, nodes }) => `${id}: ${nodes[0].html}`),
    page.url(),
  ).to.deep.equal([]);
  expect(await page.evaluate("document.documentElement.scrollWidth - innerWidth"), page.url()).to.be.at.most(0);
  expect(page.problems, page.url()).to.deep.equal([]);
}
