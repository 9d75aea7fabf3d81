import { createPrivateKey, randomUUID, sign } from "node:crypto";
import { once } from "node:events";
import { request } from "node:http";
import { json } from "node:stream/consumers";
import { expect } from "chai";
import serverless from "serverless-http";
import { keyedAgent } from "../../support/agents.ts";
import { APPS, gatedApp } from "../../support/gated-apps.ts";
import { newAccount } from "../../support/http.ts";
import { stack, useStack } from "../../support/stack.ts";

describe("a gate behind proxies and adapters", () => {
  useStack();
  let agent;
  before(async () => (agent = await keyedAgent(await newAccount())));

  /** Signs these very lines, with no library that would re-encode them. */
  function headersFor(components) {
    const now = Math.floor(Date.now() / 1000);
    const lines = Object.entries(components).map(([name, value]) => [name.replace(/^[^;]+/, '"$&"'), value]);
    const input = `(${lines.map(([name]) => name).join(" ")});created=${now};expires=${now + 60};keyid="${agent.key.keyId}";nonce="${randomUUID()}"`;
    const base = [...lines, ['"@signature-params"', input]].map((line) => line.join(": ")).join("\n");
    const signature = sign(null, Buffer.from(base), createPrivateKey({ key: agent.key.privateKey, format: "jwk" }));
    return { "signature-input": `s=${input}`, signature: `s=:${signature.toString("base64")}:` };
  }
  async function codeOf(url, path, headers, method = "GET") {
    const [response] = await once(request(url, { path, headers, method }).end(), "response");
    return (await json(response)).code ?? "admitted";
  }

  for (const kind of ["Hono", "Express, parsing after"]) {
    it(`in ${kind} counts the path of publicUrl, whether or not the proxy strips it`, async () => {
      const { url } = await gatedApp(kind, { publicUrl: "https://host.example/svc/" });
      for (const [signedPath, arriving, code] of [
        ["/svc/hello?a=1", "/hello?a=1", "admitted"],
        ["/svc/hello", "/svc/hello", "admitted"],
        ["/svc", "/", "admitted"],
        ["/hello", "/hello", "signature_invalid"],
        ["/other/hello", "/hello", "signature_invalid"],
        ["/svc2/hello", "/svc2/hello", "signature_invalid"],
      ]) {
        const { headers } = await agent.signer.sign(new Request(`https://host.example${signedPath}`));
        expect(await codeOf(url, arriving, Object.fromEntries(headers)), signedPath).to.equal(code);
      }
    });

    it(`in ${kind} checks the target as it was sent`, async () => {
      const { url } = await gatedApp(kind);
      const common = { "@method": "GET", "@authority": new URL(url).host };
      for (const [path, query] of [
        ["/find", "?q=o'clock"],
        ["/a{b}", '?q="x"<y>'],
        ["/find", "?"],
        ["/%7Euser", "?a=%2f?b"],
      ]) {
        const signed = () => headersFor({ ...common, "@path": path, "@query": query });
        expect(await codeOf(url, path + query, signed()), path + query).to.equal("admitted");
        expect(await codeOf(url, `${path}${query}1`, signed())).to.equal("signature_invalid");
      }
      for (const more of [
        { "@target-uri": `${url}/find?q=o'clock+(2)` },
        { "@path": "/find", '@query-param;name="q"': "o%27clock%20%282%29" },
      ])
        expect(await codeOf(url, "/find?q=o'clock+(2)", headersFor({ ...common, ...more }))).to.equal("admitted");
    });
  }

  it("checks the target as it was sent in the registry too", async () => {
    const components = {
      "@method": "POST",
      "@authority": new URL(stack.url).host,
      "@path": "/v1/challenges",
      "@query": "?q=o'clock",
    };
    expect(await codeOf(stack.url, "/v1/challenges?q=o'clock", headersFor(components), "POST")).to.equal("admitted");
  });

  it("passes under serverless-http, with its body, and not with another", async () => {
    const [requireAgent, build] = APPS["Express, parsing after"];
    const handler = serverless(build(requireAgent({ registryUrl: stack.url })));
    async function invoke(body) {
      const init = { method: "POST", body: '{"a":1}', headers: { "content-type": "application/json" } };
      const headers = Object.fromEntries(
        (await agent.signer.sign(new Request("https://lambda.example/run?x=1", init))).headers,
      );
      const requestContext = { http: { method: "POST", sourceIp: "192.0.2.1" } };
      const event = { version: "2.0", rawPath: "/run", rawQueryString: "x=1", requestContext, body };
      return JSON.parse((await handler({ ...event, headers: { ...headers, host: "lambda.example" } }, {})).body);
    }
    expect(await invoke('{"a":1}')).to.nested.include({ "agent.agentId": agent.agentId, "body.a": 1 });
    expect((await invoke('{"a":2}')).code).to.equal("digest_mismatch");
  });
});
