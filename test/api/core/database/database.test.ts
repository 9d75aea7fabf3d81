import { expect } from "chai";
import { sql } from "drizzle-orm";
import { Database } from "../../../../api/core/database/database.ts";
import { createLogger } from "../../../../api/core/log.ts";
import { startDatabase } from "../../../e2e/support/database.ts";
import { cleanUp } from "../../../e2e/support/clean-up.ts";
import { startCuttableRoute } from "../../../support/cuttable-route.ts";

describe("the pool of connections", () => {
  after(cleanUp);

  it("loses none that is cut as its transaction begins, and can still close", async () => {
    const route = await startCuttableRoute((await startDatabase()).url);
    const database = new Database(route.url, createLogger("silent"));
    for (let cuts = 0; cuts < 15; cuts++) {
      await database.db.execute(sql`select 1`);
      route.cut();
      expect(await database.db.transaction(async () => "committed").catch(() => "failed")).to.equal("failed");
      route.mend();
    }
    await database.close();
    route.close();
  });
});
