import { sql } from "drizzle-orm";
import type { Tray } from "../../accounts/index.ts";
import { chainWrite } from "./tables.ts";

const STUCK_AFTER_MINUTES = 5;

export const stuckWrites: Tray<{ function: string; status: string; delayReason: string | null }> = {
  kind: "stuck_write",
  waiting: (now) => sql`
    select id, created_at as since, null::text as agent_id, json_build_object(
      'accountId', account_id, 'function', function_name, 'status', status, 'delayReason', delay_reason,
      'transactionHash', transaction_hash) as facts
    from ${chainWrite} where status in ('queued', 'sent')
      and (delay_reason is not null or created_at < ${new Date(now.getTime() - STUCK_AFTER_MINUTES * 60_000)})`,
  summarize: ({ function: name, status, delayReason }) =>
    delayReason
      ? `The node does not take the call to ${name}: ${delayReason}`
      : `The call to ${name} has not been ${status === "sent" ? "mined" : "sent"} within ${STUCK_AFTER_MINUTES} minutes.`,
};
