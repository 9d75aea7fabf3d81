import { expect } from "chai";
import { agentPath, newWallet, owner, rpc, walletAgent } from "../../../support/chain.ts";
import { startCuttableRoute } from "../../../support/cuttable-route.ts";
import { eventually } from "../../../support/eventually.ts";
import { admin, answered, anyone, client, indexed, newAccount, refused, times } from "../../../support/http.ts";
import { watch } from "../../../support/receiver.ts";
import { slowIt } from "../../../support/slow.ts";
import { ADMIN_KEY, stack, useStack } from "../../../support/stack.ts";

describe("health and readiness", () => {
  useStack();

  it("are reported while all is well", async () => {
    for (const path of ["/health", "/health/db"])
      expect(await answered(anyone.get(path))).to.deep.equal({ ok: true, service: "agent-trust-registry" });
    await indexed();
    expect(await answered(anyone.get("/ready"))).to.include({
      ready: true,
      lagBlocks: 0,
      indexedBlock: Number(await owner().getBlockNumber()),
    });
  });

  it("tell of a database that is away, and recover with it", async () => {
    const route = await startCuttableRoute(stack.env.DATABASE_URL);
    const replica = await stack.startReplica({ settings: { DATABASE_URL: route.url, PUBLIC_RATE_LIMIT: "1000" } });
    const caller = client(ADMIN_KEY, replica.url);

    route.cut();
    await answered(caller.get("/health"));
    for (const path of ["/health/db", "/v1/trust-registry/leaderboard", "/v1/writes/x"])
      await refused(caller.get(path), 503, "database_unavailable");

    route.mend();
    await eventually(() => answered(caller.get("/health/db")));
    await replica.stop();
    route.close();
  });

  it("are joined by metrics, for the admin", async () => {
    const replica = await stack.startReplica();
    const account = await newAccount({ limits: { scoreReads: 2 } });
    const scrape = () => answered(client(ADMIN_KEY, replica.url).get("/metrics"));
    const successes = async () =>
      Number(/^agent_trust_webhook_attempts\{outcome="success"\} (\d+)$/m.exec(await scrape())[1]);
    const [before, hook] = [await successes(), await watch(account)];
    await account.post(`${hook.path}/test`);
    await eventually(async () => expect(await successes()).to.be.above(before));

    await times(3, () => client(account.key, replica.url).get("/v1/score?agentId=a"));
    expect((await scrape()).split("\n")).to.include.members([
      'agent_trust_responses_total{operation="getScore",status="200"} 2',
      'agent_trust_responses_total{operation="getScore",status="429"} 1',
      'agent_trust_request_duration_seconds_count{operation="getScore"} 3',
    ]);
    expect(await scrape()).to.match(/^agent_trust_index_lag_blocks \d+$[^]*^process_resident_memory_bytes \d+$/m);
    await refused(account.get("/metrics"), 403, "admin_required");
    await replica.stop();
  });

  slowIt("have reads say that they are stale while the indexer is stopped behind the chain", async () => {
    const agentId = await walletAgent(await newWallet());
    await indexed();
    const staleness = async () => {
      const reads = [
        anyone.get(agentPath(agentId)),
        anyone.get("/v1/trust-registry/leaderboard"),
        admin.get(`/v1/score?agentId=${agentId}`),
        admin.post("/v1/authorize", { agentId, action: "a" }),
      ];
      const flags = (await Promise.all(reads.map((read) => answered(read)))).map(({ stale }) => stale);
      return [...new Set([...flags, (await answered(anyone.get("/"))).includes("out of date")])];
    };
    expect(await staleness()).to.deep.equal([false]);
    await stack.restartIndexer({
      async meanwhile() {
        await rpc("evm_mine");
        await eventually(async () => expect(await staleness()).to.deep.equal([true]));
        expect(await answered(admin.get("/metrics")))
          .to.include("agent_trust_index_stale 1\n")
          .and.not.include("lag_blocks 0\n");
      },
    });
    await indexed();
    expect(await staleness()).to.deep.equal([false]);
  });

  slowIt("is 503, and so are reads, until there is an index", async () => {
    await stack.restartIndexer({
      async meanwhile() {
        await stack.sql.query("drop schema chain cascade");
        expect(await refused(anyone.get("/ready"), 503, "index_not_ready")).to.include({
          ready: false,
          indexedBlock: null,
        });
        for (const path of ["", "/agents", "/agents/did:web:a.example", "/validators"])
          await refused(anyone.get(`/v1/trust-registry${path}`), 503, "index_not_ready");
      },
    });
    await indexed();
  });
});
