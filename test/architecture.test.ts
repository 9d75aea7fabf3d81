import { globSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect } from "chai";
import ts from "typescript";

/** The first cycle of imports between the groups that the files fall into. Imports of types count too. */
function findCycle(files, groupOf) {
  const edges = new Map(files.map((file) => [groupOf(file), new Set()]));
  for (const file of files)
    for (const { fileName } of ts.preProcessFile(readFileSync(file, "utf8")).importedFiles)
      if (fileName.startsWith(".")) edges.get(groupOf(file)).add(groupOf(join(dirname(file), fileName)));

  const cleared = new Set();
  function visit(group, trail) {
    if (trail.includes(group)) return [...trail.slice(trail.indexOf(group)), group];
    if (cleared.has(group)) return undefined;
    for (const next of edges.get(group) ?? []) {
      const cycle = next !== group && visit(next, [...trail, group]);
      if (cycle) return cycle;
    }
    cleared.add(group);
  }
  return [...edges.keys()].map((group) => visit(group, [])).find(Boolean);
}

describe("the source", () => {
  const files = globSync("{api,indexer,scripts,sdk/src}/**/*.{ts,tsx,js}");

  it("has no cycle of imports between the API's features", () => {
    expect(
      findCycle(
        files.filter((file) => file.startsWith("api/")),
        (file) => file.split("/")[1],
      ),
    ).to.equal(undefined);
  });

  it("has none between files", () => {
    expect(findCycle(files, (file) => file)).to.equal(undefined);
  });
});
