import { sql } from "drizzle-orm";
import { type Announce, batched, type Db, prepared } from "../core/index.ts";
import { Books, type Parties } from "./books.ts";
import { buyer } from "./tables.ts";

const dueQuery = prepared((db) =>
  db
    .select({ accountId: buyer.accountId, dueAt: buyer.dueAt })
    .from(buyer)
    .where(sql`account_id = any(${sql.placeholder("ids")})`)
    .prepare("buyers_due"),
);

const dueAtOf = batched(async (db, ids: string[]) => {
  const rows = await dueQuery(db).execute({ ids });
  return ids.map((id) => rows.find(({ accountId }) => accountId === id)?.dueAt);
});

/** Opens and saves one account's books, for the changes that share no commit. */
export class Bookkeeper {
  readonly announce: Announce;

  constructor(announce: Announce) {
    this.announce = announce;
  }

  change<Result>(
    db: Db,
    accountId: string,
    now: Date,
    wanted: { parties?: Parties[]; paymentIds?: string[] },
    work: (books: Books) => Result | Promise<Result>,
  ): Promise<Result> {
    return db.transaction(async (tx) => {
      const books = await Books.open(tx, [accountId], now, wanted);
      const result = await work(books);
      await books.save(this.announce, now);
      return result;
    });
  }

  /** For a read. What time alone changes is stored by whoever next looks, so it needs no worker. */
  async catchUp(db: Db, accountId: string, now: Date): Promise<void> {
    const dueAt = await dueAtOf(db, accountId);
    if (dueAt && dueAt <= now) await this.change(db, accountId, now, {}, () => undefined);
  }
}
