import { expect } from "chai";
import { REQUESTS_PER_HOST } from "../../../../api/intake/erc8004/hosts/visits.ts";
import { applied, embedded, lookForDueFiles, newToken } from "../../../support/erc8004.ts";
import { eventually } from "../../../support/eventually.ts";
import { startFileServer } from "../../../support/file-server.ts";
import { allPages, answered, anyone } from "../../../support/http.ts";
import { slowIt } from "../../../support/slow.ts";
import { stack, useStack } from "../../../support/stack.ts";

const WELL_KNOWN = "/.well-known/agent-registration.json";

describe("The hosts of ERC-8004 agents", () => {
  useStack();
  let server, other, host, services;
  beforeEach(async () => {
    [server, other] = [await startFileServer(), await startFileServer()];
    host = new URL(server.url).host;
    services = [{ name: "MCP", endpoint: `${server.url}/mcp` }];
  });
  afterEach(() => [server, other].forEach((one) => one.close()));

  const shown = async (token) => (await answered(anyone.get(`/v1/agents/${token.id}`))).erc8004;
  const proves = (token, domains) => eventually(async () => expect((await shown(token)).provenDomains).to.eql(domains));
  const isRead = (token) => eventually(async () => expect((await shown(token)).fileStatus).to.equal("read"));
  const names = (...tokens) => JSON.stringify({ registrations: tokens.map(({ registration }) => registration) });

  async function aDayLater() {
    await stack.sql.query("update app.erc8004_host set due_at = now() where host = $1", [host]);
    await stack.sql.query("update app.erc8004_agent set fetch_due_at = now() where file_host = $1", [host]);
    await lookForDueFiles();
  }

  it("prove a domain for the tokens that they name, in one request, and no longer once they stop", async () => {
    const [named, stranger] = [await newToken(), await newToken()];
    server.routes[WELL_KNOWN] = names(named);
    for (const token of [stranger, named]) await token.identity("setUri", embedded({ name: "Shop", services }));
    await proves(named, [host]);
    expect([(await shown(stranger)).provenDomains, server.requested]).to.deep.equal([[], [WELL_KNOWN]]);
    const proven = (await allPages(anyone, "/v1/erc8004/agents?provenDomain=true", "agents")).map((one) => one.agentId);
    expect(proven).to.include(named.id).and.not.include(stranger.id);

    server.routes[WELL_KNOWN] = names(stranger);
    await aDayLater();
    await proves(named, []);
    await proves(stranger, [host]);
  });

  it("prove it by serving the file, unless that names only other tokens or is really served elsewhere", async () => {
    const [own, copycat, redirected] = [await newToken(), await newToken(), await newToken()];
    server.routes["/agent.json"] = JSON.stringify({ services, registrations: [own.registration] });
    server.routes["/out"] = (response) => response.writeHead(302, { location: `${other.url}/file` }).end();
    other.routes["/file"] = JSON.stringify({ services });
    for (const token of [own, copycat]) await token.identity("setUri", `${server.url}/agent.json`);
    await redirected.identity("setUri", `${server.url}/out`);
    await proves(own, [host]);
    for (const token of [copycat, redirected]) await isRead(token);
    expect((await shown(copycat)).warnings.join()).to.include("only other tokens");
    expect([(await shown(copycat)).provenDomains, (await shown(redirected)).provenDomains]).to.deep.equal([[], []]);
  });

  it("are asked whether a file or proof has changed, and what has not is kept", async () => {
    const token = await newToken();
    const conditions = [];
    const versioned =
      (body) =>
      (response, { headers }) => {
        conditions.push(headers["if-none-match"]);
        response.writeHead(headers["if-none-match"] ? 304 : 200, { etag: '"1"' }).end(body);
      };
    other.routes[WELL_KNOWN] = versioned(names(token));
    server.routes["/file"] = versioned(JSON.stringify({ name: "Kept", services: [{ endpoint: other.url }] }));
    await token.identity("setUri", `${server.url}/file`);
    const otherHost = new URL(other.url).host;
    await proves(token, [otherHost]);
    const { fileReadAt } = await shown(token);

    await stack.sql.query("update app.erc8004_host set due_at = now() where host = $1", [otherHost]);
    await aDayLater();
    await eventually(async () => conditions.length === 4 && (await shown(token)).fileReadAt !== fileReadAt);
    expect(conditions).to.deep.equal([undefined, undefined, '"1"', '"1"']);
    expect(await shown(token)).to.deep.nested.include({ "file.name": "Kept", provenDomains: [otherHost] });
  });

  slowIt("get a few requests at a time, and a slow one delays no other", async () => {
    const held = [];
    server.routes["/slow"] = (response) => held.push(response);
    other.routes["/quick"] = '{"name": "Quick"}';
    const slow = [];
    await stack.restartWorker(async () => {
      for (let count = 0; count < 2 * REQUESTS_PER_HOST; count++) slow.push(await newToken(`${server.url}/slow`));
    });
    await eventually(() => held.length >= REQUESTS_PER_HOST);
    await isRead(await newToken(`${other.url}/quick`));
    expect(held).to.have.length(REQUESTS_PER_HOST);

    server.routes["/slow"] = '{"name": "Slow"}';
    for (const response of held) response.end('{"name": "Slow"}');
    for (const token of slow) await isRead(token);
  });

  slowIt("are left alone for as long as they ask", async () => {
    const times = [];
    server.routes["/busy"] = (response) =>
      times.push(Date.now()) === 1
        ? response.writeHead(429, { "retry-after": "2" }).end()
        : response.end('{"name": "A"}');
    const token = await newToken(`${server.url}/busy`);
    await applied();
    await isRead(token);
    expect(times[1] - times[0]).to.be.at.least(2000);
  });
});
