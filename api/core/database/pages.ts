import { type SQL, sql } from "drizzle-orm";
import type { Db } from "./database.ts";

const PAGE_SIZE = 5000;
let cursors = 0;

/** The rows of a query that may be too many to hold at once. It must run in a transaction. */
export async function* pagesOf<Row>(tx: Db, query: SQL): AsyncGenerator<Row[]> {
  const cursor = `pages_${++cursors}`;
  const fetchPage = (): Promise<Row[]> => {
    const page = tx.execute(sql.raw(`fetch ${PAGE_SIZE} from ${cursor}`)).then(({ rows }) => rows as Row[]);
    // If the reader fails meanwhile, nobody waits for it.
    page.catch(() => undefined);
    return page;
  };
  await tx.execute(sql`declare ${sql.raw(cursor)} no scroll cursor for ${query}`);
  for (let coming: Promise<Row[]> | undefined = fetchPage(); coming;) {
    const rows: Row[] = await coming;
    // PostgreSQL makes the next page while this one is worked on.
    coming = rows.length === PAGE_SIZE ? fetchPage() : undefined;
    yield rows;
  }
  await tx.execute(sql.raw(`close ${cursor}`));
}
