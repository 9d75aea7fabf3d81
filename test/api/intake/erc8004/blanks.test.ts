import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { expect } from "chai";
import { placeholderIn } from "../../../../api/intake/erc8004/file/placeholders.ts";
import { readUri } from "../../../../api/intake/erc8004/file/reader.ts";
import { anchoredReviewer, embedded, lookForDueFiles, newToken } from "../../../support/erc8004.ts";
import { eventually } from "../../../support/eventually.ts";
import { admin, answered, unique } from "../../../support/http.ts";
import { itWithPublicData, publicData } from "../../../support/public-data.ts";
import { stack, useStack } from "../../../support/stack.ts";
import { keyOf } from "../../../../api/core/index.ts";

const NULS = "\0".repeat(7);
const [REAL, TEMPLATE] = ["https://a.example/mcp", "https://a.example/agents/{agentId}/card"];
const FILE = JSON.stringify({ name: "Zoë", services: [{ name: "MCP", endpoint: REAL }] });
const inBase64 = (...parts) =>
  `data:application/json;base64,${Buffer.concat(parts.map((part) => Buffer.from(part))).toString("base64")}`;
const read = (uri) =>
  readUri(uri, { download: async (url) => Buffer.from(url === REAL ? FILE : ""), ipfsGateway: undefined });

describe("padding in a registration file", () => {
  for (const [place, uri] of Object.entries({
    "after bare JSON": FILE + NULS,
    "before bare JSON": NULS + FILE,
    "after base64": inBase64(FILE) + NULS,
    "within base64": inBase64(FILE, NULS),
    "in percent-encoding": `data:application/json,${encodeURIComponent(FILE + NULS)}`,
    "after gzip": inBase64(gzipSync(FILE), NULS),
    "after UTF-16": inBase64(Buffer.from(`\uFEFF${FILE}`, "utf16le"), NULS),
    "after a URL": REAL + NULS,
    "in its fields": JSON.stringify({ name: `Zoë${NULS}`, services: [{ endpoint: REAL + NULS }] }),
  }))
    it(`is skipped ${place}`, async () => {
      const { profile, warnings } = await read(uri);
      expect([profile?.name, profile?.services[0].endpoint, warnings]).to.deep.equal(["Zoë", REAL, []]);
    });
});

describe("a placeholder in an endpoint", () => {
  it("is found in each common notation", () => {
    for (const blank of [
      "{agentId}",
      "{{ id }}",
      "${ID}",
      "{}",
      "<token id>",
      ":id",
      "[id]",
      "$AGENT",
      "%s",
      "*",
      "...",
      "undefined",
      "YOUR_AGENT_ID",
      "AGENT_ID",
      "your-agent-id",
      "CHANGEME",
    ])
      expect(placeholderIn(`https://a.example/agents/${blank}/card`), blank).to.equal(blank);
    for (const endpoint of [
      "https://{host}/mcp",
      "https://<domain>/",
      "https://your-domain.com/mcp",
      "https://example.com/mcp",
      "https://a.example/%7BagentId%7D",
      "wss://a.example/?key=YOUR_KEY",
    ])
      expect(placeholderIn(endpoint), endpoint).to.be.a("string");
  });

  it("is not seen in URLs that only look unusual", () => {
    for (const rest of [
      "[::1]:8080/mcp",
      "a.example/?filter[id][$eq]=1&b[]=2",
      'a.example/?q={"a":1}',
      "a.example/?q=%7B%22a%22:1%7D",
      "a.example/v1/models/m:predict",
      "a.example/did:web:b.example",
      "a.example/odata/$metadata",
      "a.example/todo",
      "a.example/?AGENT_ID=5",
      "youragent.ai/mcp",
    ])
      expect(placeholderIn(`https://${rest}`), rest).to.equal(undefined);
  });

  itWithPublicData("is found in three of the endpoints that real agents have registered", () => {
    const files = publicData("erc8004-registrations.ndjson")
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line).file);
    const endpoints = new Set(
      files.flatMap((file) => file?.services ?? file?.endpoints ?? []).map((one) => one?.endpoint),
    );
    expect([...endpoints].filter((one) => typeof one === "string" && placeholderIn(one))).to.have.members([
      "https://example.com/mcp",
      "https://placeholder.x402.ai/mcp",
      "https:/example.com",
    ]);
  });
});

describe("ERC-8004 agents with padding or templates", () => {
  useStack();
  const search = async (tag) => (await answered(admin.post("/v1/search", { tags: [tag] }))).agents;

  it("are warned of a template, which search does not hand out", async () => {
    const tag = unique("tag");
    const services = [
      { name: "A2A", endpoint: TEMPLATE },
      { name: "web", endpoint: REAL },
    ];
    const only = await newToken(embedded({ name: "Only", tags: [tag], services: services.slice(0, 1) }));
    const both = await newToken(embedded({ name: "Both", tags: [tag], services }));
    const { profile, erc8004 } = await only.read();
    expect(profile.endpoint).to.equal(undefined);
    expect(erc8004.warnings.join()).to.match(/services\[0\]\.endpoint: .*placeholder \{agentId\}/);
    expect((await search(tag)).map(({ agentId, endpoint }) => [agentId, endpoint])).to.deep.equal([[both.id, REAL]]);
  });

  it("are read and scored from padded logs", async () => {
    const token = await newToken(FILE + NULS);
    for (const tag of [`starred${"\0".repeat(25)}`, `${NULS}starred`, " starred ", "\0".repeat(32)])
      await token.rate(await anchoredReviewer(), 100, { tag });
    expect(await token.read()).to.nested.include({ "profile.name": "Zoë", "score.value": 70 });
  });

  it("are put right by the migration, where an earlier release has stored them", async () => {
    const [tag, reviewer] = [unique("tag"), await anchoredReviewer()];
    const file = (endpoint) => embedded({ name: "Listed", tags: [tag], services: [{ endpoint }] });
    const [padded, listed] = [await newToken(FILE + NULS), await newToken(file(REAL))];
    await padded.rate(reviewer, 100, { tag });
    expect((await padded.read()).score.value).to.equal(50);
    expect(await search(tag)).to.have.length(1);

    await stack.restartWorker(async () => {
      const run = (text, ...values) => stack.sql.query(text, values);
      const stored = "starred\uFFFD\uFFFD";
      await run(
        "update app.erc8004_log set facts = facts || jsonb_build_object('tag1', $2::text) where facts ->> 'tag1' = $1",
        tag,
        stored,
      );
      for (const table of ["erc8004_value", "erc8004_tag_use"])
        await run(`update app.${table} set tag = $2 where tag = $1`, tag, stored);
      await run("update app.erc8004_agent set file = null where agent_key = $1", keyOf(padded.id));
      await run(
        "update app.erc8004_agent set uri = $2, file = replace(file::text, $3, $4)::jsonb where agent_key = $1",
        keyOf(listed.id),
        file(TEMPLATE),
        REAL,
        TEMPLATE,
      );
      await stack.sql.query(readFileSync("api/migrations/0016_padding_and_templates.sql", "utf8"));
    });
    await lookForDueFiles();
    await eventually(async () => (await search(tag)).length === 0);
    await eventually(async () => {
      const { profile, score } = await padded.read();
      return profile?.name === "Zoë" && score.value === 55;
    });
    const counts = await stack.sql.query("select tag, count from app.erc8004_value where agent_key = $1", [
      keyOf(padded.id),
    ]);
    expect(counts.rows).to.deep.equal([{ tag: "starred", count: 1 }]);
  });
});
