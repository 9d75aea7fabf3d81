import { execFile } from "node:child_process";
import { globSync, readFileSync } from "node:fs";
import { expect } from "chai";
import { PACKAGE_ROOT } from "../../scripts/process/package-root.ts";
import { agentTrustRegistryAbi } from "../../sdk/src/index.ts";
import { sized, slowIt } from "../support/slow.ts";

/** The names of the invariants that held, and of those that did not. */
function run(env) {
  const args = ["node_modules/hardhat/dist/src/cli.js", "test", "solidity", "--no-compile"];
  return new Promise((resolve) =>
    execFile(
      process.execPath,
      args,
      { cwd: PACKAGE_ROOT, env: { ...process.env, NO_COLOR: "1", ...env } },
      (_, output, errors) => {
        const named = (mark) =>
          [...output.matchAll(new RegExp(`^ +${mark} invariant(\\w+)`, "gm"))].map(([, name]) => name);
        resolve({ held: named("✔"), broken: named("\\d+\\)"), output: output + errors });
      },
    ),
  );
}

describe("the stateful invariants in Solidity", () => {
  it("call every function that writes", () => {
    const files = globSync("test/contracts/invariants/*.sol", { cwd: PACKAGE_ROOT });
    const source = files.map((file) => readFileSync(`${PACKAGE_ROOT}/${file}`, "utf8")).join();
    const writes = agentTrustRegistryAbi.filter(
      ({ type, stateMutability }) => type === "function" && /payable/.test(stateMutability),
    );
    expect(writes.map(({ name }) => name).filter((name) => !new RegExp(`[."]${name}[,(]`).test(source))).to.deep.equal(
      [],
    );
  });

  it("hold", async () => {
    const { held, broken, output } = await run({ FUZZ_RUNS: sized("3", "30") });
    expect([held.length, broken], output).to.deep.equal([8, []]);
  });

  slowIt("find the faults of release 0.2.0", async () => {
    const { held, broken, output } = await run({
      REGISTRY_ARTIFACTS: "test/release/0.2.0/bytecode.generated.json",
      FUZZ_RUNS: "30",
    });
    expect(broken, output).to.include.members([
      ...["WhatIsDoneAndUndoneRaisesNothing", "NoPenaltyIsLost", "LaterWordBeatsEarlierSignature"],
      ...["NoControllerHasAttestedItsAgent", "BarHoldsForEverySpelling", "SomeAdminCanAct"],
    ]);
    expect(held).to.include("RefreshChangesNoView");
  });
});
