import { expect } from "chai";
import { pad, zeroAddress } from "viem";
import { rpc } from "../../../support/chain.ts";
import { applied, embedded, lookForDueFiles, newAddress, newToken } from "../../../support/erc8004.ts";
import { eventually } from "../../../support/eventually.ts";
import { startFileServer } from "../../../support/file-server.ts";
import { admin, allPages, answered, anyone, newAccount, refused, unique } from "../../../support/http.ts";
import { stack, useStack } from "../../../support/stack.ts";

const SERVICES = [{ name: "MCP", endpoint: "https://agent.example/mcp" }];
const found = async (query) => (await answered(admin.post("/v1/search", query))).agents.map(({ agentId }) => agentId);

describe("ERC-8004 agents", () => {
  useStack();
  let server;
  before(async () => (server = await startFileServer()));
  after(() => server.close());

  const withFile = (token, status) =>
    eventually(async () => {
      const agent = await answered(anyone.get(`/v1/agents/${token.id}`));
      return agent.erc8004.fileStatus === status && agent;
    });

  it("get a profile from their file, and are found by its words and skills", async () => {
    const [word, skill] = [unique("word").replace("-", ""), unique("skill")];
    const services = [
      { name: "OASF", endpoint: "https://taxonomy.example", skills: [`${skill}/translate`], domains: ["law/tax"] },
      { name: "web", endpoint: "https://agent.example/" },
      ...SERVICES,
    ];
    const token = await newToken(embedded({ name: "Lingo", description: `Speaks ${word}`, services }));
    const { profile, erc8004, score } = await token.read();
    expect(profile).to.deep.include({ name: "Lingo", endpoint: SERVICES[0].endpoint, categories: ["law", "tax"] });
    expect(erc8004).to.deep.include({
      owner: token.owner,
      agentWallet: token.owner,
      ownerChanges: [],
      warnings: [],
      searchable: true,
    });
    expect(score).to.include({ value: 50, confidence: "none" });
    expect([await found({ description: word }), await found({ intent: `${skill}.translate` })]).to.deep.equal([
      [token.id],
      [token.id],
    ]);
  });

  it("are listed whatever their file is like, and stay out of search without a service", async () => {
    const tags = [unique("tag")];
    const uris = [
      '{"name":"a","x402Support":{"enabled":false},"active":"yes"}',
      "",
      "junk\0",
      embedded({ tags, services: [{ name: "ENS", endpoint: "agent.eth" }] }),
      embedded({ tags, services: SERVICES, active: false }),
    ];
    const ids = [];
    for (const uri of uris) ids.push((await newToken(uri)).id);
    await applied();
    const listed = await allPages(anyone, "/v1/erc8004/agents", "agents", 4);
    expect(ids.map((id) => listed.find(({ agentId }) => agentId === id).warnings.length)).to.deep.equal([
      2, 1, 1, 1, 1,
    ]);
    expect(await found({ tags })).to.deep.equal([]);
  });

  it("have their file fetched, and follow a change of the URI", async () => {
    const tags = [unique("tag")];
    server.routes["/first"] = JSON.stringify({ name: "First", tags, services: SERVICES });
    const token = await newToken(`${server.url}/first`);
    expect((await withFile(token, "read")).profile.name).to.equal("First");
    expect(await found({ tags })).to.deep.equal([token.id]);

    await token.identity("setUri", `${server.url}/gone`);
    expect((await withFile(token, "unreadable")).erc8004.warnings).to.deep.equal([
      "uri: The server answers with HTTP 404",
    ]);
    expect(await found({ tags })).to.deep.equal([]);
  });

  it("ignore a download that ends after the URI has changed", async () => {
    const asked = Promise.withResolvers();
    server.routes["/late"] = asked.resolve;
    const token = await newToken(`${server.url}/late`);
    const response = await asked.promise;
    await token.identity("setUri", embedded({ name: "New" }));
    await applied();
    response.end('{"name": "Old"}');
    await eventually(
      async () =>
        (
          await stack.sql.query(
            "select from pgboss.job where name = 'erc8004-host' and state < 'completed' and singleton_key = $1",
            [new URL(server.url).host],
          )
        ).rowCount === 0,
    );
    expect((await token.read()).profile.name).to.equal("New");
  });

  it("are fetched again when due, and keep the last good file while their server fails", async () => {
    const token = await newToken(`${server.url}/flaky`);
    await withFile(token, "unreadable");
    async function fetchAgain(body) {
      server.routes["/flaky"] = body;
      const before = (await token.read()).erc8004.fileReadAt;
      await stack.sql.query("update app.erc8004_agent set fetch_due_at = now() where uri = $1", [
        `${server.url}/flaky`,
      ]);
      await lookForDueFiles();
      return eventually(async () => {
        const { erc8004 } = await answered(anyone.get(`/v1/agents/${token.id}`));
        return erc8004.fileReadAt !== before && [erc8004.file.name, erc8004.warnings.length];
      });
    }
    expect(await fetchAgain('{"name": "Back"}')).to.deep.equal(["Back", 0]);
    expect(await fetchAgain(undefined)).to.deep.equal(["Back", 1]);
  });

  it("show a new wallet, a change of owner, and a burn", async () => {
    const [wallet, buyer, tags] = [newAddress(), newAddress(), [unique("tag")]];
    const token = await newToken(embedded({ tags, services: SERVICES }));
    await token.identity("setMetadata", "agentWallet", pad(wallet));
    await token.identity("setMetadata", "other", buyer);
    expect((await token.read()).erc8004.agentWallet).to.equal(wallet);

    await token.identity("transferToken", token.owner, buyer);
    const { erc8004 } = await token.read();
    expect(erc8004).to.include({ owner: buyer, agentWallet: null });
    expect(erc8004.ownerChanges.map(({ from, to }) => [from, to])).to.deep.equal([[token.owner, buyer]]);
    expect(await found({ tags })).to.deep.equal([token.id]);

    await token.identity("transferToken", buyer, zeroAddress);
    expect([(await token.read()).erc8004.owner, await found({ tags })]).to.deep.equal([null, []]);
  });

  it("lose what a reorg undoes: a transfer, a URI, a whole registration", async () => {
    const kept = await newToken(embedded({ name: "Before" }));
    const snapshot = await rpc("evm_snapshot");
    await kept.identity("setUri", embedded({ name: "After" }));
    await kept.identity("transferToken", kept.owner, newAddress());
    const tags = [unique("tag")];
    const lost = await newToken(embedded({ tags, services: SERVICES }));
    expect([(await kept.read()).profile.name, await found({ tags })]).to.deep.equal(["After", [lost.id]]);

    await rpc("evm_revert", snapshot);
    const { profile, erc8004 } = await kept.read();
    expect([profile.name, erc8004.owner, erc8004.ownerChanges, await found({ tags })]).to.deep.equal([
      "Before",
      kept.owner,
      [],
      [],
    ]);
    await refused(anyone.get(`/v1/agents/${lost.id}`), 404, "agent_not_found");
  });

  it("cannot be claimed by an account", async () => {
    const token = await newToken();
    await applied();
    const { status } = await (await newAccount()).post("/v1/agents", { agentId: token.id, name: "Mine" });
    expect(status).to.equal(403);
  });

  it("can have their file inspected first, with a key", async () => {
    server.routes["/draft"] = JSON.stringify({ name: "Draft", endpoints: SERVICES });
    const inspect = (uri, caller = admin) => caller.post("/v1/erc8004/inspect", { uri });
    const { profile, warnings } = await answered(inspect(`${server.url}/draft`));
    expect([profile.name, profile.description, profile.services.length, warnings.length]).to.deep.equal([
      "Draft",
      null,
      1,
      1,
    ]);
    expect((await answered(inspect(""))).profile).to.equal(null);
    await answered(inspect(5), 400);
    await answered(inspect("", anyone), 401);
  });
});
