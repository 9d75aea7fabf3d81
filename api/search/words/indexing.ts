import { and, eq, gt, sql, type SQL } from "drizzle-orm";
import { arrayOf, type Db } from "../../core/index.ts";
import { listing, listingText } from "../tables.ts";
import { lexemesOf, textOf, wordsIn } from "./lexemes.ts";
import { stemmerFor } from "./stems.ts";

/** Raise it when lexemes are made otherwise, and workers index every listing anew. */
const EDITION = 1;
/** Further agents with one text are marked as copies. */
const ORIGINALS = 5;
const LISTINGS_PER_STEP = 500;
const REST_MS = 10 * 60_000;

/** PostgreSQL's stemmers change with its major version. */
const SOURCE = sql<string>`md5(concat(${sql.raw(String(EDITION))}, current_setting('server_version_num')::int / 10000,
  ${listing.profile}, ${listing.tools}))::uuid`;

/** Brings the words of these listings up to date. */
export async function indexWords(tx: Db, agentKeys: string[]): Promise<void> {
  await indexOutdated(tx, sql`${listing.agentKey} = any(${arrayOf(agentKeys, "uuid")})`, agentKeys.length);
}

/** A step of a loop that goes through the listings now and then, for those that another release has stored. */
export function catchingUp(db: Db): () => Promise<void> {
  let after: string | undefined;
  let restsUntil = 0;
  return async () => {
    if (performance.now() < restsUntil) return;
    const rest = after === undefined ? undefined : gt(listing.agentKey, after);
    after = (await db.transaction((tx) => indexOutdated(tx, rest, LISTINGS_PER_STEP))).at(-1);
    if (after === undefined) restsUntil = performance.now() + REST_MS;
  };
}

async function indexOutdated(tx: Db, among: SQL | undefined, limit: number): Promise<string[]> {
  const outdated = await tx
    .select({ agentKey: listing.agentKey, profile: listing.profile, tools: listing.tools, source: SOURCE })
    .from(listing)
    .where(
      and(
        among,
        sql`${SOURCE} is distinct from (${tx
          .select({ source: listingText.source })
          .from(listingText)
          .where(eq(listingText.agentKey, listing.agentKey))})`,
      ),
    )
    .orderBy(listing.agentKey)
    .limit(limit)
    // Whoever holds a listing may be waiting for one of these.
    .for("no key update", { skipLocked: true });
  if (outdated.length === 0) return [];

  const texts = outdated.map(({ profile, tools, ...row }) => ({ ...row, text: textOf(profile, tools ?? []) }));
  const stem = await stemmerFor(
    tx,
    texts.flatMap(({ text }) => wordsIn(text)),
  );
  const rows = texts.map(({ text, ...row }) => ({ ...row, textKey: text.key, words: lexemesOf(text, stem).join(" ") }));
  await tx.execute(sql`
    insert into ${listingText} (agent_key, source, text_key, is_copy, words)
    select n."agentKey", n.source, n."textKey",
      row_number() over (partition by n."textKey") +
        (select count(*) from ${listingText} where text_key = n."textKey" and not is_copy and agent_key <> n."agentKey") > ${ORIGINALS},
      array_to_tsvector(string_to_array(n.words, ' '))
    from json_to_recordset(${JSON.stringify(rows)}) n("agentKey" uuid, source uuid, "textKey" uuid, words text)
    on conflict (agent_key) do update
      set source = excluded.source, text_key = excluded.text_key, is_copy = excluded.is_copy, words = excluded.words`);
  return rows.map(({ agentKey }) => agentKey);
}
