import { expect } from "chai";
import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { codeBlocks } from "../../support/doc-examples.ts";
import { answered, client } from "../../support/http.ts";
import { sized } from "../../support/slow.ts";
import { ADMIN_KEY, stack, useStack } from "../../support/stack.ts";

/** Leaves out what is new in each run: the end of the pause, and the key and id to approve with. */
const pictureOf = (text: string) => text.replace(/until \S+/, "until").replace(/curl .*/, "curl");

describe("the payments demo", () => {
  useStack();

  async function play() {
    const args = ["--import", "tsx", "scripts/cli.ts", "demo:payments", "--url", stack.url];
    return (await promisify(execFile)(process.execPath, args, { env: { ...process.env, ADMIN_API_KEY: ADMIN_KEY } }))
      .stdout;
  }

  it("prints each time what the manual shows, as the registry has it, and a command that approves", async () => {
    const shown = codeBlocks("docs/guides/paying-agents.md", "console")[0].replace("$ npm run demo:payments\n", "");
    let printed;
    for (let turn = 0; turn < sized(1, 2); turn++) {
      printed = await play();
      expect(pictureOf(printed)).to.equal(pictureOf(shown));
    }

    const [, key, url] = /curl -X POST -H "x-api-key: (\S+)" (\S+)/.exec(printed);
    const { sellers } = await answered(client(key).get("/v1/payments/sellers"));
    expect(sellers.map(({ deliveredUsd, lostUsd }) => [deliveredUsd, lostUsd])).to.deep.equal([
      [0.3, 0],
      [0, 0.01],
      [8, 0],
    ]);
    const { payment } = await answered(client(key).post(url.replace(stack.url, "")));
    expect(payment).to.include({ status: "approved", amountUsd: 40, keyName: "Demo shopper" });
  });
});
