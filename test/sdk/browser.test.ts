import { expect } from "chai";
import { build } from "esbuild";
import { describeWithBrowser, launchBrowser, openPage } from "../support/browser.ts";
import { newWallet, walletAgent } from "../support/chain.ts";
import { startFileServer } from "../support/file-server.ts";
import { indexed } from "../support/http.ts";
import { stack, useStack } from "../support/stack.ts";

describeWithBrowser("the SDK in Chromium", () => {
  useStack();

  it("reads the chain and the API from another origin", async () => {
    const agentDid = await walletAgent(await newWallet());
    await indexed();
    const contents = `
      import * as sdk from "./sdk/src/index.ts";
      import { createPublicClient, http } from "viem";
      window.sdk = sdk;
      window.read = async ({ url, rpcUrl, registry, agentDid }) => [
        (await sdk.getAgent(createPublicClient({ transport: http(rpcUrl) }), { registry, agentDid })).trustScore,
        (await sdk.createClient({ url }).getChainAgent({ path: { did: agentDid } })).trustScore,
      ];`;
    const { outputFiles } = await build({
      stdin: { contents, resolveDir: "." },
      bundle: true,
      platform: "browser",
      write: false,
    });
    const [server, browser] = [await startFileServer({ "/": "A dApp", "/favicon.ico": "" }), await launchBrowser()];
    try {
      const page = await openPage(browser);
      await page.goto(server.url);
      await page.evaluate(outputFiles[0].text);
      const { url, rpcUrl, registry } = stack;
      expect(await page.evaluate(`read(${JSON.stringify({ url, rpcUrl, registry, agentDid })})`)).to.deep.equal([
        20, 20,
      ]);
      expect(page.problems).to.deep.equal([]);
    } finally {
      await browser.close();
      server.close();
    }
  });
});
