import { gzipSync } from "node:zlib";
import { expect } from "chai";
import * as fc from "fast-check";
import { decodeEventLog } from "viem";
import { Outbound } from "../../../../api/core/http/outbound.ts";
import { download } from "../../../../api/intake/erc8004/file/download.ts";
import { isRemote, readUri } from "../../../../api/intake/erc8004/file/reader.ts";
import { Registration } from "../../../../api/intake/erc8004/file/registration.ts";
import { erc8004IdentityAbi } from "../../../../sdk/src/index.ts";
import { startFileServer } from "../../../support/file-server.ts";
import { itWithPublicData, publicData } from "../../../support/public-data.ts";

const OFFLINE = { download: (url) => expect.fail(`It asked for ${url}`), ipfsGateway: undefined };
const CID = `Qm${"a".repeat(44)}`;
const FILE = JSON.stringify({ name: "Zoë 100%", services: [{ name: "MCP", endpoint: "https://agent.example/mcp" }] });
const base64 = (bytes) => Buffer.from(bytes).toString("base64");
const read = (file) => readUri(JSON.stringify(file), OFFLINE);

function expectUnreadable({ profile, warnings }, cause) {
  expect(profile).to.equal(null);
  expect(warnings.join("\n")).to.match(cause);
}

describe("Reading a registration file", () => {
  for (const [form, uri] of Object.entries({
    "bare JSON": ` ${FILE}`,
    base64: `data:application/json;base64,${base64(FILE)}`,
    "URL-safe base64": `DATA:application/json;charset=utf-8;base64,${Buffer.from(FILE).toString("base64url")}`,
    "percent-encoding": `data:application/json,${encodeURIComponent(FILE)}`,
    "no encoding": `data:application/json;utf8,${FILE}`,
    gzip: `data:application/json;enc=gzip;level=6;base64,${base64(gzipSync(FILE))}`,
    "a byte-order mark": `data:;base64,${base64(`\uFEFF${FILE}`)}`,
    "UTF-16": `data:;base64,${base64(Buffer.from(`\uFEFF${FILE}`, "utf16le"))}`,
  })) {
    it(`reads ${form}`, async () => {
      const { profile, warnings } = await readUri(uri, OFFLINE);
      expect([profile.name, profile.services[0].endpoint, warnings]).to.deep.equal([
        "Zoë 100%",
        "https://agent.example/mcp",
        [],
      ]);
    });
  }

  for (const [uri, cause] of [
    [" ", /empty/],
    ["my agent", /"my agent" is not an https:/],
    ["file:///etc/hosts", /is not an https:/],
    ["ipfs://0x0665b232", /does not hold an IPFS CID/],
    [`ipfs://${CID}`, /IPFS_GATEWAY/],
    ["data:application/json", /comma/],
    ["data:;base64,!!!", /not valid base64/],
    ["data:,<html></html>", /HTML/],
    ['{"name": "a"', /not valid JSON/],
    ["[1]", /not an object/],
    ['{"hello": 1}', /none of the fields/],
    [`data:;base64,${base64(gzipSync(FILE).subarray(0, 30))}`, /broken gzip/],
  ]) {
    it(`names the cause for ${uri.slice(0, 30)}`, async () => expectUnreadable(await readUri(uri, OFFLINE), cause));
  }

  it("keeps the agent, with two warnings, when its flags are of the wrong type", async () => {
    const { profile, warnings } = await read({ name: "a", x402Support: { enabled: false }, active: "yes" });
    expect(profile).to.include({ name: "a", x402Support: null, active: null });
    expect(warnings).to.deep.equal([
      'active: Expected true or false, not "yes"',
      "x402Support: Expected true or false, not an object",
    ]);
  });

  it("reads the other names and shapes in use, with a warning for each", async () => {
    const { profile, warnings } = await read({
      name: " ",
      type: "registration",
      endpoints: { web: ["https://a.example"], A2A: { url: "https://b.example", version: 3 }, MCP: {} },
      x402support: true,
      supportedTrusts: "reputation",
      registrations: [{ agentId: "7", agentRegistry: "eip155:1:0x1" }, { agentId: "<pending>" }],
    });
    expect(profile).to.deep.include({
      x402Support: true,
      supportedTrust: ["reputation"],
      registrations: [{ agentId: "7", agentRegistry: "eip155:1:0x1" }],
    });
    expect(profile.services.map(({ name, endpoint, version }) => [name, endpoint, version])).to.deep.equal([
      ["web", "https://a.example", null],
      ["A2A", "https://b.example", "3"],
    ]);
    expect(warnings.map((warning) => warning.split(":")[0])).to.have.members([
      ...[
        "name",
        "type",
        "endpoints",
        "services",
        "url",
        "services[2]",
        "x402support",
        "supportedTrusts",
        "supportedTrust",
      ],
      ...["registrations[0].agentId", "registrations[1].agentId"],
    ]);
  });

  it("gives a storable answer of the stated shape for any JSON", async () => {
    const junk = fc.oneof(fc.jsonValue({ maxDepth: 2 }), fc.constantFrom("a\0b", "\ud800", "x".repeat(3000)));
    const item = fc.dictionary(fc.constantFrom("name", "endpoint", "url", "version", "skills", "agentId"), junk);
    const names = fc.constantFrom(...Object.keys(Registration.shape), "type", "endpoints", "__proto__");
    const property = fc.asyncProperty(fc.dictionary(names, fc.oneof(junk, item, fc.array(item))), async (file) => {
      const reading = await read(file);
      Registration.nullable().parse(reading.profile);
      expect(reading.profile ?? reading.warnings[0]).to.not.equal(undefined);
      JSON.stringify(reading, (_, value) => {
        if (typeof value === "string") expect(value.isWellFormed() && !value.includes("\0")).to.equal(true);
        return value;
      });
    });
    await fc.assert(property, { seed: 8004, numRuns: 300 });
  });

  it("cuts off a gzip bomb", async () => {
    const bomb = gzipSync(`{"name": "a"${" ".repeat(50_000_000)}}`);
    expectUnreadable(await readUri(`data:;enc=gzip;base64,${base64(bomb)}`, OFFLINE), /too large.*decompressed/);
  });

  itWithPublicData("decodes the 73 mainnet logs, and reads every embedded file with no request", async () => {
    const logs = publicData("erc8004-mainnet-logs.ndjson")
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line));
    const uris = logs
      .map((log) => decodeEventLog({ abi: erc8004IdentityAbi, ...log }).args)
      .map((args) => args.agentURI ?? args.newURI);
    expect(uris).to.have.length(73);
    const readings = await Promise.all(uris.filter((uri) => !isRemote(uri)).map((uri) => readUri(uri, OFFLINE)));
    const embedded = uris.filter((uri) => /^(data:|\{)/.test(uri));
    expect(embedded).to.have.length(42);
    expect(readings.filter(({ profile }) => profile)).to.have.length(embedded.length);
    for (const { warnings } of readings.filter(({ profile }) => !profile)) expect(warnings[0]).to.match(/empty|CID/);
  });
});

describe("Fetching a registration file", () => {
  let server, outbound;
  const fetched = (uri, timeoutMs?) =>
    readUri(uri.replace(/^\//, `${server.url}/`), {
      download: (url) => download(outbound, url, timeoutMs),
      ipfsGateway: `${server.url}/ipfs/`,
    });
  const redirect = (location) => (response) => response.writeHead(302, { location }).end();
  const endless = (chunk, pauseMs) => (response) => {
    const timer = setInterval(() => response.write(chunk), pauseMs);
    response.on("close", () => clearInterval(timer));
  };

  before(async () => {
    outbound = new Outbound({ allow: "loopback" });
    server = await startFileServer({
      "/file": FILE,
      [`/ipfs/${CID}/agent.json`]: FILE,
      "/packed": (response) => response.writeHead(200, { "content-encoding": "gzip" }).end(gzipSync(FILE)),
      "/moved": redirect("/file"),
      "/loop": redirect("/loop"),
      "/to-a-file": redirect("file:///agent.json"),
      "/bomb": gzipSync(Buffer.alloc(50_000_000, " ")),
      "/huge": endless(Buffer.alloc(65_536, " "), 1),
      "/declared-huge": (response) => response.writeHead(200, { "content-length": 10 ** 9 }).write("{"),
      "/silent": () => undefined,
      "/dripping": endless(" ", 20),
    });
  });
  after(() => outbound.close().then(server.close));

  for (const uri of ["/file", "/packed", "/moved", `ipfs://${CID}/agent.json`, `ipfs://ipfs/${CID}/agent.json`]) {
    it(`reads ${uri}`, async () => expect((await fetched(uri)).profile.name).to.equal("Zoë 100%"));
  }

  for (const [uri, cause, timeoutMs] of [
    ["/missing", /HTTP 404/],
    ["/loop", /redirects more than 3/],
    ["/to-a-file", /not fetched: Expected an http/],
    ["/bomb", /too large.*decompressed/],
    ["/huge", /too large/],
    ["/declared-huge", /too large/],
    ["/silent", /too slow/, 200],
    ["/dripping", /too slow/, 200],
    [`ipfs://${CID}/../../file`, /leads out/],
  ]) {
    it(`gives up on ${uri}`, async () => expectUnreadable(await fetched(uri, timeoutMs), cause));
  }

  it("asks no private address unless that is allowed", async () => {
    const guarded = new Outbound({ allow: "none" });
    const reading = await readUri(`${server.url}/guarded`, {
      download: (url) => download(guarded, url),
      ipfsGateway: undefined,
    });
    expectUnreadable(reading, /not a public address/);
    expect(server.requested).to.not.include("/guarded");
  });
});
