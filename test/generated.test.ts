import { readFileSync } from "node:fs";
import { expect } from "chai";
import { generatedFiles } from "../scripts/generate/files.ts";

describe("the generated files", () => {
  it('are what "npm run generate" would write', async () => {
    const stale = (await generatedFiles()).filter(([path, text]) => readFileSync(path, "utf8") !== text);
    expect(stale.map(([path]) => path)).to.deep.equal([]);
  });
});
