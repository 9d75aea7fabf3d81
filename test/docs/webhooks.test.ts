import { expect } from "chai";
import { codeBlocks, runModule } from "../support/doc-examples.ts";
import { report } from "../support/events.ts";
import { answered, newAccount, newAgentId } from "../support/http.ts";
import { startReceiver } from "../support/receiver.ts";
import { useStack } from "../support/stack.ts";

describe("the receiver in the manual", () => {
  useStack();

  it("accepts a real delivery and refuses a forged one", async () => {
    const [account, agentId, { url, port, close }] = [await newAccount(), newAgentId(), await startReceiver()];
    close();
    const { secret } = await answered(account.post("/v1/webhooks", { url, threshold: 45 }), 201);
    const receiver = runModule(codeBlocks("docs/guides/webhooks.md", "js")[0], { WEBHOOK_SECRET: secret, PORT: port });
    try {
      expect(await receiver.line()).to.equal("listening");
      expect((await fetch(url, { method: "POST", body: "{}" })).status).to.equal(401);
      await report(account, agentId, "bad");
      expect(await receiver.line()).to.equal(`score.dropped ${agentId} 42`);
    } finally {
      receiver.stop();
    }
  });
});
