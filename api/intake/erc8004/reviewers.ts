import { sql } from "drizzle-orm";
import type { Address } from "viem";
import { erc8004ReviewerId } from "../../../sdk/src/erc8004.ts";
import { type Db, keyOf } from "../../core/index.ts";
import { source } from "../../trust/index.ts";

/** Makes sources of new reviewers. One whose bare address was made an anchor before this chain was followed is one too. */
export async function admitReviewers(tx: Db, chainId: number, addresses: Address[], now: Date): Promise<void> {
  const rows = [...new Set(addresses)].map((address) => {
    const id = erc8004ReviewerId(chainId, address);
    return { key: keyOf(id), id, bare: keyOf(address) };
  });
  await tx.execute(sql`
    insert into ${source} (key, id, created_at, anchor_weight)
    select n.key, n.id, ${now}, (
      select case when before_bar is null then anchor_weight else (before_bar ->> 'anchorWeight')::float8 end
      from ${source} where key = n.bare)
    from json_to_recordset(${JSON.stringify(rows)}) n(key uuid, id text, bare uuid) order by 1
    on conflict do nothing`);
}
