import { spawnSync } from "node:child_process";
import { appendFileSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { eventually } from "../support/eventually.ts";
import { NO_LIMITS } from "./support/api.ts";
import { cleanUp, onCleanUp, temporaryFolder } from "./support/clean-up.ts";
import { query } from "./support/database.ts";
import { startStack } from "./support/stack.ts";

const AGENT = "did:web:full.example";

describe("A stack whose disk fills up", function () {
  this.timeout(300_000);
  let filler, stack, caller;
  let sent = 0;
  const statuses = [];

  before(async function () {
    const disk = temporaryFolder();
    // Only root may mount.
    if (spawnSync("mount", ["-t", "tmpfs", "-o", "size=200m", "tmpfs", disk]).status !== 0) this.skip();
    onCleanUp(() => spawnSync("umount", ["--lazy", disk]));
    filler = join(disk, "filler");
    stack = await startStack({ DATA_DIR: join(disk, "data") });
    caller = stack.api.as(await stack.api.newAccount(NO_LIMITS));
  });
  after(cleanUp);

  function fill() {
    const grow = () => {
      for (;;) appendFileSync(filler, Buffer.alloc(1 << 20));
    };
    expect(grow).to.throw(/ENOSPC/);
  }

  async function report() {
    const event = { agentId: AGENT, kind: "positive", eventType: "payment_success", details: `Number ${sent++}` };
    const answer = await caller.post("/v1/events", event);
    statuses.push(answer.status);
    return answer;
  }

  async function recovers() {
    rmSync(filler);
    await eventually(async () => (await report()).status === 201);
    const [{ count }] = await query(stack.info.databaseUrl, "select count(*)::int from app.evidence");
    expect(count).to.equal(statuses.filter((status) => status === 201).length);
    expect(new Set(statuses)).to.have.keys(201, 503);
  }

  it("refuses writes with the cause, stays up though its log fails, and goes on once there is room", async () => {
    fill();
    await eventually(async () => (await report()).body.code === "disk_full");
    // More lines than the log's last block has room for.
    for (let requests = 0; requests < 100; requests++) expect((await caller.get("/health")).status).to.equal(200);
    await recovers();
    await eventually(() =>
      expect(readFileSync(join(stack.dataDir, "logs/api.log"), "utf8")).to.match(/"lost":\d+.*could not be written/),
    );
  });

  it("outlasts a PostgreSQL that stops for want of room for its write-ahead log", async () => {
    await eventually(async () => {
      fill();
      await query(stack.info.databaseUrl, "select pg_logical_emit_message(true, 'x', repeat('x', 20000000))").catch(
        () => {},
      );
      expect(stack.command.output).to.include("PostgreSQL stopped, as the disk of DATA_DIR is full");
    });
    for (const { status, body } of [await report(), await caller.get("/health/db")])
      expect([status, body.code]).to.deep.equal([503, "disk_full"]);
    expect((await caller.get("/health")).status).to.equal(200);
    await recovers();
    await stack.api.ready();
    await caller.register(AGENT);
  });
});
