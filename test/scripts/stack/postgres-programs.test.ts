import { expect } from "chai";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { installationFor } from "../../../scripts/stack/postgres-programs.ts";
import { cleanUp, temporaryFolder } from "../../e2e/support/clean-up.ts";

const refusalOf = (cluster, programs?) => installationFor(cluster, programs).catch((error) => error.message);

describe("the programs of the stack's PostgreSQL", () => {
  after(cleanUp);

  it("come from POSTGRES_BIN, which must hold them", async () => {
    const [cluster, embedded] = [temporaryFolder(), await installationFor(temporaryFolder(), undefined)];
    expect(await installationFor(cluster, join(embedded, "bin"))).to.equal(embedded);
    for (const wrong of [embedded, join(embedded, "lib"), join(cluster, "bin")])
      expect(await refusalOf(cluster, wrong)).to.match(/^POSTGRES_BIN: Expected the bin folder/);
  });

  it("must be of the version that made the data", async () => {
    const cluster = temporaryFolder();
    writeFileSync(join(cluster, "PG_VERSION"), "15\n");
    expect(await refusalOf(cluster)).to.include(`PostgreSQL 15 made ${cluster}, and 18 cannot open it`);
  });
});
