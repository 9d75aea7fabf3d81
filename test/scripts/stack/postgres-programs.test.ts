import { expect } from "chai";
import { chmodSync, mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { Lifetime } from "../../../scripts/process/lifetime.ts";
import { DataFolder } from "../../../scripts/stack/data-folder.ts";
import { embeddedPrograms, programsFor } from "../../../scripts/stack/postgres-programs.ts";
import { startPostgres } from "../../../scripts/stack/postgres.ts";
import { Database } from "../../../api/core/database/database.ts";
import { createLogger } from "../../../api/core/log.ts";
import { cleanUp, temporaryFolder } from "../../e2e/support/clean-up.ts";
import { query } from "../../e2e/support/database.ts";
import { slowIt } from "../../support/slow.ts";

const refusalOf = (cluster, named?) => programsFor(cluster, named).catch((error) => error.message);

function clusterOf(major) {
  const cluster = temporaryFolder();
  writeFileSync(join(cluster, "PG_VERSION"), `${major}\n`);
  return cluster;
}

function openFolder() {
  const folder = temporaryFolder();
  chmodSync(folder, 0o755);
  return folder;
}

/** Programs that can only tell their version. */
function installed(version, names = ["postgres", "initdb"]) {
  const folder = join(openFolder(), "bin");
  mkdirSync(folder, { mode: 0o755 });
  for (const name of names)
    writeFileSync(join(folder, name), `#!/bin/sh\necho "${name} (PostgreSQL) ${version}"`, { mode: 0o755 });
  return folder;
}

describe("the programs of the stack's PostgreSQL", () => {
  after(cleanUp);

  it("come from POSTGRES_BIN, which must hold them", async () => {
    const [cluster, embedded] = [temporaryFolder(), await embeddedPrograms()];
    expect(await programsFor(cluster, embedded)).to.include({ folder: embedded, major: 18 });
    for (const wrong of [dirname(embedded), installed("14.9"), installed("18.1", ["postgres"]), join(cluster, "bin")])
      expect(await refusalOf(cluster, wrong)).to.match(/^POSTGRES_BIN: Expected the bin folder/);
  });

  it("must be of the version that made the data", async () => {
    const cluster = clusterOf(15);
    expect(await refusalOf(cluster, installed("18.1"))).to.include(`15 made ${cluster}, and 18 cannot open it`);
    expect(await refusalOf(clusterOf(99))).to.match(/PostgreSQL 99 made .* no such version was found/);
  });

  it("are else the first whole installation of the data's version on the PATH, or of 18 for new data", async () => {
    const [partial, older, usual, links] = [
      installed("18.1", ["postgres"]),
      installed("16.4"),
      installed("18.1"),
      openFolder(),
    ];
    symlinkSync(join(usual, "postgres"), join(links, "postgres"));
    const env = { PATH: [partial, older, links].join(":") };
    expect(await programsFor(temporaryFolder(), undefined, env)).to.include({ folder: usual, isEmbedded: false });
    expect(await programsFor(clusterOf(16), undefined, env)).to.include({ folder: older, major: 16 });
  });

  slowIt("open a data folder that the other build made", async function () {
    const [found, embedded] = [await programsFor(temporaryFolder()), await embeddedPrograms()];
    if (found.isEmbedded) this.skip();
    for (const builds of [
      [embedded, undefined],
      [undefined, embedded],
    ]) {
      const folder = temporaryFolder();
      for (const [turn, programs] of builds.entries()) {
        const [lifetime, told] = [new Lifetime(), []];
        try {
          const options = { usualPort: 0, programs, tell: (line) => told.push(line) };
          const url = await startPostgres(await DataFolder.open(folder, lifetime), lifetime, options);
          expect(told[0]).to.equal(`Starting PostgreSQL 18, from ${programs ?? found.folder}...`);
          const database = new Database(url, createLogger("silent"));
          await database.migrate().finally(() => database.close());
          await query(url, "create table if not exists words (word text primary key)");
          await query(url, `insert into words values ('É${turn}'), ('a${turn}'), ('Z${turn}')`);
          const words = (await query(url, "select word from words order by word")).map(({ word }) => word);
          expect(words)
            .to.have.length(3 * (turn + 1))
            .and.deep.equal(words.toSorted());
        } finally {
          await lifetime.close();
        }
      }
    }
  });
});
