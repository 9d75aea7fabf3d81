import { once } from "node:events";
import { createServer, request } from "node:http";
import { expect } from "chai";
import { describeWithBrowser, launchBrowser, openPage } from "../../../support/browser.ts";
import { follow, openFromMenu, signIn } from "../../../support/console.ts";
import { eventually } from "../../../support/eventually.ts";
import { newAccount } from "../../../support/http.ts";
import { stack, useStack } from "../../../support/stack.ts";

describeWithBrowser("the pages behind a proxy that strips the path of PUBLIC_URL", () => {
  useStack();

  it("sign in, take a form and send a sample, and ask for nothing outside that path", async () => {
    const outside = [];
    const proxy = createServer((incoming, outgoing) => {
      if (!incoming.url.startsWith("/trust/")) return outside.push(incoming.url) && outgoing.writeHead(404).end();
      const { host, ...headers } = incoming.headers;
      const passed = request(replica.url + incoming.url.slice("/trust".length), { method: incoming.method, headers });
      incoming
        .pipe(passed)
        .on("response", (answer) => answer.pipe(outgoing.writeHead(answer.statusCode, answer.headers)));
    });
    await once(proxy.listen(0, "127.0.0.1"), "listening");
    const url = `http://127.0.0.1:${proxy.address().port}/trust`;
    const replica = await stack.startReplica({ settings: { PUBLIC_URL: url } });
    const [browser, { key }] = [await launchBrowser(), await newAccount()];
    try {
      const page = await openPage(browser);
      await signIn(page, key, "", url);
      await openFromMenu(page, "Usage and name");
      await page.getByLabel("Public name").fill("Behind a proxy");
      await follow(page.getByRole("button", { name: "Save" }));
      expect(await page.getByRole("status").innerText()).to.include("Others now see you as Behind a proxy");

      await page.goto(`${url}/docs#checkPayment`);
      await page.getByLabel("API key", { exact: true }).fill(key);
      await page.locator("#checkPayment button").click();
      await eventually(async () =>
        expect(await page.innerText("#checkPayment output")).to.match(/^POST \/trust\/v1\/preflight\s+200/),
      );
      await follow(page.getByRole("button", { name: "Sign out" }));
      expect([page.url(), await page.context().cookies()]).to.deep.equal([`${url}/account`, []]);
      expect([outside, page.problems]).to.deep.equal([[], []]);
    } finally {
      await browser.close();
      proxy.close().closeAllConnections();
      await replica.stop();
    }
  });
});
