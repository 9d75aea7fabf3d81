import { ponder } from "ponder:registry";
import { agent } from "ponder:schema";
import { lte } from "ponder";
import { forgetRulesSince, moveHead, saveAgent } from "./mirror.ts";

let last = { hash: "", time: 0 };

// Age, a revoked delegation and expiries change scores with no log. This keeps the listed figures current.
ponder.on("Clock:block", async ({ event, context }) => {
  forgetRulesSince();
  const time = Number(event.block.timestamp);
  // On a fast chain most blocks have their parent's time, and so nothing more is due.
  const isSameSecond = event.block.parentHash === last.hash && time === last.time;
  last = { hash: event.block.hash, time };
  const due = isSameSecond ? [] : await context.db.sql.select().from(agent).where(lte(agent.changesAt, time));
  for (const row of due) await saveAgent(context.db, row, {}, { time, blockNumber: Number(event.block.number) });
  await moveHead(context, event.block);
});
