import { replaceBigInts } from "ponder";
import { ponder } from "ponder:registry";
import { log } from "../ponder.schema.ts";

// The floor for indexing. It runs with the real indexer's configuration, and only inserts each log.
for (const name of (process.env.EVENT_NAMES ?? "").split(",")) {
  ponder.on(`Registry:${name}` as "Registry:Paused", async ({ event, context }) => {
    const args = replaceBigInts(event.args, String);
    await context.db
      .insert(log)
      .values({ id: event.id, name, args, blockNumber: event.block.number, transactionHash: event.transaction.hash });
  });
}
