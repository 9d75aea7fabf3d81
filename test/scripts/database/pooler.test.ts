import { expect } from "chai";
import { AwayError } from "../../../scripts/chain/away.ts";
import { checkConnections } from "../../../scripts/database/pooler.ts";
import { cleanUp } from "../../e2e/support/clean-up.ts";
import { query, startDatabase } from "../../e2e/support/database.ts";
import { startPooler, withPooler } from "../../e2e/support/pooler.ts";
import { slowIt } from "../../support/slow.ts";

withPooler("the check of a database behind PgBouncer", () => {
  let url;
  before(async () => ({ url } = await startDatabase()));
  after(cleanUp);

  const check = (through) => checkConnections(through, "stack", () => undefined);
  const refusalOf = (through) =>
    check(through).then(
      () => expect.fail("It passed"),
      (error) => error,
    );

  it("leaves the pools whole with no pooler, or with a roomy one", async () => {
    for (const through of [url, await startPooler(url, { default_pool_size: 60 })])
      expect(await check(through)).to.deep.equal({ fewConnections: false });
  });

  for (const settings of [
    { pool_mode: "transaction" },
    { pool_mode: "transaction", server_round_robin: 1 },
    { pool_mode: "statement" },
  ])
    it(`refuses ${JSON.stringify(settings)}, with idle servers or none`, async () => {
      const through = await startPooler(url, settings);
      for (const servers of [0, 2, 3]) {
        await Promise.all(Array.from({ length: servers }, () => query(through, "select pg_sleep(0.2)")));
        const error = await refusalOf(through);
        expect(error).not.to.be.instanceOf(AwayError);
        expect(error.message).to.include("Set pool_mode = session");
      }
    });

  it("does not wait for what the pooler will always refuse", async () => {
    const through = await startPooler(url);
    for (const [change, cause] of [
      [{ search: "?options=-c%20jit%3Doff" }, /unsupported startup parameter: options.*take it out of the URL/],
      [{ password: "wrong" }, /authentication failed/],
      [{ pathname: "/other" }, /no such database/],
    ]) {
      const error = await refusalOf(Object.assign(new URL(through), change).href);
      expect(error).not.to.be.instanceOf(AwayError);
      expect(error.message).to.match(cause);
    }
  });

  slowIt("names the setting of a pool that is too small", async () => {
    const settings = [{ default_pool_size: 1 }, { default_pool_size: 5 }, { max_client_conn: 5 }];
    const errors = await Promise.all(settings.map(async (small) => refusalOf(await startPooler(url, small))));
    for (const [place, { message }] of errors.entries()) expect(message).to.include(Object.keys(settings[place])[0]);
  });
});
