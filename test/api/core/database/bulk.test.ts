import { expect } from "chai";
import { sql } from "drizzle-orm";
import { doublePrecision, jsonb, pgTable, text, timestamp, uuid } from "drizzle-orm/pg-core";
import * as fc from "fast-check";
import { createLogger } from "../../../../api/core/log.ts";
import { changesOf, Database, insertion, keyOf, patching, pipelined, sqlState } from "../../../../api/core/index.ts";
import { cleanUp } from "../../../e2e/support/clean-up.ts";
import { startDatabase } from "../../../e2e/support/database.ts";

const thing = pgTable("thing", {
  key: uuid().primaryKey(),
  ownName: text(),
  size: doublePrecision(),
  seenAt: timestamp({ withTimezone: true, precision: 3 }),
  parts: jsonb(),
});
const fields = fc.record({
  ownName: fc.option(fc.constantFrom("", "null", 'a "b" \\ ü', "{}"), { freq: 3 }),
  size: fc.option(fc.constantFrom(0, -1.5, 1e300, 2 ** -70), { freq: 3 }),
  seenAt: fc.option(fc.constantFrom(new Date(0), new Date("2026-03-04T05:06:07.089Z")), { freq: 3 }),
  parts: fc.option(fc.constantFrom({ a: [1, null] }, { b: 2 }, []), { freq: 3 }),
});

describe("statements in bulk", () => {
  let database;
  before(async () => {
    database = new Database((await startDatabase()).url, createLogger("silent"));
    await database.db.execute(
      sql`create table thing (key uuid primary key, own_name text, size float8, seen_at timestamptz(3), parts jsonb)`,
    );
  });
  after(() => database.close().then(cleanUp));

  it("turn any rows into any others by sending only what changed", async () => {
    const { db } = database;
    const pairs = fc.array(fc.tuple(fields, fields), { minLength: 1, maxLength: 4 });
    const patches = fc.asyncProperty(pairs, async (versions) => {
      const [before, after] = [0, 1].map((side) => versions.map((two, at) => ({ key: keyOf(`${at}`), ...two[side] })));
      await db.delete(thing);
      await db.execute(insertion(thing, before));
      const changes = new Map(before.map((row, at) => [row.key, changesOf(thing, row, after[at])]));
      await db.execute(patching(thing, "key", changes));
      expect(await db.select().from(thing)).to.have.deep.members(after);
    });
    await fc.assert(patches, { seed: 1, numRuns: 60 });
  });

  it("that are pipelined fail with their first cause, and leave nothing behind", async () => {
    const { db } = database;
    await db.delete(thing);
    const insert = (tx, id) =>
      tx
        .insert(thing)
        .values({ key: keyOf(id) })
        .execute();
    const late = async (tx) => {
      await tx.execute(sql`select pg_sleep(0.05)`).catch(() => undefined);
      await insert(tx, "late");
    };
    const failure = await db
      .transaction((tx) => pipelined([insert(tx, "first"), insert(tx, "first"), insert(tx, "next"), late(tx)]))
      .catch((error) => error);
    expect(sqlState(failure)).to.equal("23505");
    expect(await db.select().from(thing)).to.deep.equal([]);
  });
});
