import { expect } from "chai";
import { codeBlocks, runModule } from "../support/doc-examples.ts";
import { newAccount } from "../support/http.ts";
import { stack, useStack } from "../support/stack.ts";

describe("the manual's earned permissions", () => {
  useStack();
  it("print what the page says", async () => {
    const page = "docs/guides/earn-permissions.md";
    const script = runModule(codeBlocks(page, "js")[0], {
      API: stack.url,
      KEY: (await newAccount({ plan: "free" })).key,
    });
    for (const line of codeBlocks(page, "text")[0].trim().split("\n")) expect(await script.line()).to.equal(line);
  });
});
