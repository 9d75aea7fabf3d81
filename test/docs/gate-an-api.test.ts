import { expect } from "chai";
import { codeBlocks, runModule } from "../support/doc-examples.ts";
import { newAccount } from "../support/http.ts";
import { stack, useStack } from "../support/stack.ts";

describe("the manual's gated API", () => {
  useStack();
  const [hono, caller, express] = codeBlocks("docs/guides/gate-an-api.md", "js");
  for (const [name, source] of Object.entries({ Hono: hono, Express: express }))
    it(`lets the manual's agent in, on ${name}`, async () => {
      const env = { NODE_OPTIONS: "--import=tsx", API: stack.url, KEY: (await newAccount()).key };
      const server = runModule(source, { ...env, PORT: 0 });
      try {
        const SERVICE = await server.line();
        const agent = runModule(caller, { ...env, SERVICE });
        expect([await agent.line(), await agent.line()]).to.deep.equal(["401 signature_missing", "200 Hello, Scout"]);
      } finally {
        server.stop();
      }
    });
});
