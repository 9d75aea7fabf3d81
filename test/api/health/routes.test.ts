import { once } from "node:events";
import { connect, createServer } from "node:net";
import { expect } from "chai";
import { owner } from "../../support/chain.ts";
import { eventually } from "../../support/eventually.ts";
import { answered, anyone, client, indexed, refused } from "../../support/http.ts";
import { ADMIN_KEY, stack, useStack } from "../../support/stack.ts";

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
    const url = new URL(stack.env.DATABASE_URL);
    const [port, sockets] = [Number(url.port), []];
    let isAway = false;
    const proxy = createServer((socket) => {
      if (isAway) return void socket.destroy();
      const upstream = connect(port, "127.0.0.1");
      for (const end of [socket, upstream]) sockets.push(end.on("error", () => {}));
      socket.pipe(upstream).pipe(socket);
    });
    await once(proxy.listen(0, "127.0.0.1"), "listening");
    url.port = proxy.address().port;
    const replica = await stack.startReplica({ settings: { DATABASE_URL: url.href, PUBLIC_RATE_LIMIT: "1000" } });
    const caller = client(ADMIN_KEY, replica.url);

    isAway = true;
    for (const socket of sockets) socket.destroy();
    await answered(caller.get("/health"));
    for (const path of ["/health/db", "/v1/trust-registry/leaderboard", "/v1/writes/x"])
      await refused(caller.get(path), 503, "database_unavailable");

    isAway = false;
    await eventually(() => answered(caller.get("/health/db")));
    await replica.stop();
    proxy.close();
  });

  it("is 503, and so are reads, until there is an index", async () => {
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
