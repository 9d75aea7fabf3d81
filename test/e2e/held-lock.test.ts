import { expect } from "chai";
import pg from "pg";
import { cleanUp, onCleanUp } from "./support/clean-up.ts";
import { deployForProduction, Part } from "./support/cluster.ts";
import { startDatabase } from "./support/database.ts";
import { launchStack } from "./support/stack.ts";

describe("While another program holds the lock of the migrations", () => {
  after(cleanUp);

  it("every start names that program, can be stopped, and goes on once the lock is free", async () => {
    const { url } = await startDatabase();
    const holder = new pg.Client(url);
    await holder.connect();
    onCleanUp(() => holder.end());
    await holder.query("select pg_advisory_lock(hashtextextended('migrations', 0))");
    const { settings } = await deployForProduction(url);
    const [api, indexer] = await Promise.all(["api", "indexer"].map((role) => Part.launch(role, settings)));
    const stopped = [indexer.command, launchStack(settings)];

    const reminder = new RegExp(`Still waiting for the database.*process ${holder.processID},`);
    for (const command of [api.command, ...stopped]) await command.printed(reminder);
    await Promise.all(stopped.map((command) => command.stop()));
    expect(await indexer.command.ended).to.equal(0);
    await holder.query("select pg_advisory_unlock_all()");
    await api.running();
  });
});
