import { expect } from "chai";
import { symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { PACKAGE_ROOT } from "../../scripts/process/package-root.ts";
import { codeBlocks } from "../support/doc-examples.ts";
import { cleanUp } from "./support/clean-up.ts";
import { Command, npmRun } from "./support/command.ts";
import { launchStack, newDataDir, startStack } from "./support/stack.ts";

describe("npm start -- --demo", () => {
  let stack, folder;
  const cli = (...args) => npmRun("cli", { DATA_DIR: stack.dataDir }, args);
  const json = async (...args) => JSON.parse(await cli(...args, "--json").succeeded());
  const demoAgent = async (slug) => (await stack.api.get(`/v1/agents/did:web:demo.example:${slug}`)).body;

  before(async () => {
    stack = await startStack({}, ["--demo"]);
    folder = dirname(stack.dataDir);
  });
  after(cleanUp);

  it("has every autonomy level, a demotion, a hook's audit, a quarantine and a ring that fails", async () => {
    const agents = await Promise.all(["treasurer", "navigator", "translator", "newcomer", "shopper"].map(demoAgent));
    expect(agents.map(({ onChain }) => onChain.autonomyLevel)).to.deep.equal([
      "Principal",
      "Senior",
      "Junior",
      "Intern",
      "Junior",
    ]);
    expect(
      JSON.stringify((await stack.api.get("/v1/trust-registry/agents/did:web:demo.example:shopper/history")).body),
    ).to.include("AgentDemoted");
    const hook = (await stack.api.get("/v1/trust-registry/validators")).body.validators.find(
      ({ contractAddress }) => contractAddress,
    );
    expect(agents[0].onChain.attestations.map(({ validator }) => validator)).to.include(hook.validatorDid);
    expect((await demoAgent("courier")).standing.status).to.equal("quarantine");
    expect(await json("score", "did:web:demo.example:hype")).to.nested.include({
      score: 38,
      "discounted.evidence": 50,
    });
  });

  it("prints a link for each kind of person, which signs in once to something that waits", async () => {
    for (const [who, waiting] of Object.entries({ admin: "Courier", buyer: "$42.50", owner: "Dispatcher" })) {
      const [, link] = await stack.command.printed(new RegExp(`As ${who} +(\\S+)`));
      const open = async () => (await fetch(link, { redirect: "manual" })).headers;
      const [first, second] = [await open(), await open()];
      const headers = { cookie: first.get("set-cookie").split(";")[0] };
      const page = await (await fetch(new URL(first.get("location"), link), { headers })).text();
      expect(page.toLowerCase(), who).to.include(waiting.toLowerCase());
      expect(second.get("set-cookie"), who).to.equal(null);
    }
  });

  it("has a busy agent that fails often and one that has just turned bad, as the command line says too", async () => {
    const agents = await Promise.all(["dispatcher", "broker", "treasurer"].map(demoAgent));
    expect(agents.map(({ score, verdict }) => [score.value, verdict.level, verdict.reasons[0].code])).to.deep.equal([
      [100, "poor", "failure_rate"],
      [100, "caution", "recent_failures"],
      [100, "good", "proven_record"],
    ]);
    const [{ agentId, verdict }] = agents;
    const [short, long] = [await cli("verdict", agentId).succeeded(), await cli("score", agentId).succeeded()];
    expect(short).to.match(new RegExp(`^${agentId}: poor\\. .*\n  - Failed 40%[^]*\nReliability: About 60% \\(`));
    expect(long.slice(0, short.length)).to.equal(short);
    expect(long).to.include("Demo Bank (acct_").and.not.include("Very High");
    expect(await json("verdict", agentId)).to.deep.include({ agentId, verdict, score: 100 });
    expect(await cli("verdict", "agent:nobody").succeeded()).to.match(/: unknown\. [^%]*$/);
  });

  it("runs the README's examples", async () => {
    const shell = codeBlocks("README.md", "sh").slice(1).join("\n").replace("http://127.0.0.1:8080", stack.info.apiUrl);
    const output = await new Command("bash", ["-ec", shell], {}, { cwd: folder }).succeeded();
    expect(output).to.match(/"decision":"allow","limitUsd":1,[^]*"decision":"review","limitUsd":0.99,/);
    expect(output).to.match(/"trustScore":20[^]*"value":60[^]*"level":"fair"[^]*"decision":"allow"/);

    symlinkSync(join(PACKAGE_ROOT, "node_modules"), join(folder, "node_modules"));
    const printed = [];
    for (const source of codeBlocks("README.md", "js")) {
      const file = join(folder, /\w+\.mjs/.exec(source)[0]);
      writeFileSync(file, source);
      printed.push(await npmRun("exec", { NO_COLOR: "1" }, [file]).succeeded());
    }
    expect(printed).to.deep.equal(["", "35 true\n"]);
  });

  it("manages keys from the command line", async () => {
    const works = async ({ apiKey }) => (await stack.api.as(apiKey).get("/v1/usage")).status === 200;
    const first = await json("keys", "create", "Acme", "--plan", "starter", "--public-name", "Acme Pay");
    expect(first.account.publicName).to.equal("Acme Pay");
    const [second, third] = [await json("keys", "issue", first.account.id), await json("keys", "rotate", first.key.id)];
    await cli("keys", "revoke", second.key.id).succeeded();
    expect([await works(first), await works(second), await works(third)]).to.deep.equal([false, false, true]);
    expect(await cli("keys", "list").succeeded()).to.match(new RegExp(`${third.key.id} .* starter +Acme\n`));
    expect(await cli("score", "did:").refusal()).to.match(/^agentId: /);
  });

  it("adds nothing the second time, and nothing to an outside chain", async () => {
    await stack.command.stop();
    const again = launchStack({ DATA_DIR: stack.dataDir }, ["--demo", "--json"]);
    const [line] = await again.printed(/^\{.*\}$/m);
    const { score } = await (await fetch(`${JSON.parse(line).apiUrl}/v1/agents/did:web:demo.example:hype`)).json();
    expect(score.breakdown.lifetimeEvents).to.equal(51);
    expect(await launchStack({ DATA_DIR: newDataDir(), RPC_URL: stack.info.rpcUrl }, ["--demo"]).refusal()).to.match(
      /^--demo: /,
    );
  });
});
