import { sql } from "drizzle-orm";
import type { Tray } from "../accounts/index.ts";
import { delivery, webhook } from "./tables.ts";

/** The rest of a receiver's URL may be a secret of its account, so staff see only the host. */
export const deadWebhooks: Tray<{ accountId: string; host: string; error: string | null }> = {
  kind: "dead_webhook",
  waiting: () => sql`
    select id, dead_since as since, null::text as agent_id, json_build_object(
      'accountId', account_id, 'host', substring(url from '^[^:]*:[/\\\\]*(?:[^/?#\\\\]*@)?([^/?#\\\\]*)'), 'enabled', enabled,
      'error', (select error from ${delivery} where webhook_id = w.id order by position desc limit 1)) as facts
    from ${webhook} w where dead_since is not null`,
  summarize: ({ host, error }) => `Deliveries to ${host} have been given up.${error ? ` ${error}.` : ""}`,
};
