import { expect } from "chai";
import { sized, slowIt } from "../support/slow.ts";
import { randomRun } from "./random-run.ts";
import { Model } from "./support/model.ts";
import { Level, provider, registry, resetChain, State } from "./support/chain.ts";

const THRESHOLDS = [0, 60, 80, 90];
const KINDS = [
  ...["registerAgent", "registerAgentBySig", "setCapabilities", "proposeController", "acceptController", "refresh"],
  ...["setAgentProven", "setOperatorProven", "reclaimAgentDid", "reclaimOperatorDid", "wait", "promoteAgent"],
  ...["activate", "suspend", "lift", "decommission"].map((change) => `setAgentState:${change}`),
  ...["setOwnAgentState", "decommissionAgent", "recordAction", "recordActions", "updateTrustScore"],
  ...["recordVerification:passed", "recordVerification:failed", "reportScopeViolation", "reportComplaint"],
  ...["reportComplaint:invalid-utf8", "reportDelegation:revoke", "reportDelegation:restore", "revokeDelegation"],
  ...["restoreDelegation", "addValidator", "addValidator:again", "removeValidator", "setValidatorConsent"],
  ...["attestBySig", "revokeAttestation", "pruneAttestation:rating", "pruneAttestation:review"],
  ...["revokeAttestationBySig", "pruneAttestation:barred", "reportComplaint:mark", "pause", "unpause"],
  ...["safety-audit", "capability-verification", "compliance-certificate", "peer-review", "user-rating"].flatMap(
    (type) => [`attest:${type}`, `addAttestation:${type}`],
  ),
];
const CAUSES_OF_DEMOTION = [
  ...["updateTrustScore", "recordVerification:failed", "reportScopeViolation", "reportComplaint", "recordActions"],
  ...["setAgentState:suspend", "reportDelegation:revoke", "revokeDelegation", "attest:safety-audit"],
  ...["revokeAttestation", "removeValidator", "pruneAttestation:rating", "wait:delegated", "wait:undelegated"],
];

describe("a seeded run of random calls", () => {
  before(resetChain);

  async function runChecked(seeds, steps) {
    const [kinds, levels, causes] = [new Set(), new Set(), new Set()];
    let refusals = 0;
    // The runs share one chain and its wallets, so a bar from an earlier run still holds.
    const models = [];

    for (const seed of seeds) {
      const model = new Model();
      models.push(model);
      const last = new Map();
      const { counts } = await randomRun({ provider, registry: registry.target, seed, steps, afterStep });
      for (const kind of Object.keys(counts)) kinds.add(kind);

      async function afterStep(step) {
        model.apply(step);
        if (!step.accepted) refusals++;
        if (model.paused) expect(model.raised, `${step.kind} in a pause`).to.deep.equal([]);
        if (step.kind === "attestBySig:void") expect(step.accepted, "a voided signature").to.equal(false);
        if (step.accepted && step.kind === "reclaimAgentDid") last.delete(step.args[0]);
        // Reading every agent after every call would take most of the suite's time.
        const sweep = step.index % 25 === 0 || ["wait", "removeValidator"].includes(step.kind);
        const named = JSON.stringify(step.args ?? [], (_, value) => (typeof value === "bigint" ? "" : value));
        for (const [did, expected] of model.agents)
          if (sweep || named.includes(`"${did}"`)) await check(did, expected, step);
      }

      async function check(did, expected, { index, kind, accepted }) {
        const where = `seed ${seed}, step ${index} (${kind}), ${did}`;
        const record = await registry.getAgent(did);
        const [score, level, state] = [record.trustScore, record.autonomy, record.state].map(Number);
        const before = last.get(did) ?? { level: 0 };

        expect(score, where).to.be.within(THRESHOLDS[level], 100);
        if (!accepted || kind !== "promoteAgent") expect(level, where).to.be.at.most(before.level);
        if (before.state === State.Decommissioned) {
          expect([state, record.lastUpdated], where).to.deep.equal([before.state, before.lastUpdated]);
          expect(score, where).to.be.at.most(before.score);
        }
        if (state === State.Suspended) expect(level, where).to.equal(Level.Intern);
        expect(
          [score, level, state, Number(record.totalActions), Number(record.successfulActions)],
          where,
        ).to.deep.equal([expected.score, expected.level, expected.state, expected.actions, expected.successes]);
        const delegated = expected.revokers.size === 0;
        expect(await registry.isTrusted(did, score, level), where).to.equal(
          state === State.Active && delegated && !models.some((each) => each.hasBarredWallet(did)),
        );

        levels.add(level);
        if (level < before.level) causes.add(kind === "wait" ? `wait:${delegated ? "" : "un"}delegated` : kind);
        last.set(did, { score, level, state, lastUpdated: record.lastUpdated });
      }
    }
    return { kinds, levels, causes, refusals };
  }

  it("holds the invariants after every step", async () => {
    expect((await runChecked([4], sized(200, 400))).kinds.size).to.be.above(KINDS.length / 2);
  });

  slowIt("holds them over longer runs, which cover every call, level and cause of demotion", async () => {
    await resetChain();
    const { kinds, levels, causes, refusals } = await runChecked([1, 2, 3], 900);
    expect(
      KINDS.filter((kind) => !kinds.has(kind)),
      "calls never accepted",
    ).to.deep.equal([]);
    expect(
      CAUSES_OF_DEMOTION.filter((cause) => !causes.has(cause)),
      "causes that never demoted",
    ).to.deep.equal([]);
    expect([...levels]).to.have.members(Object.values(Level));
    expect(refusals).to.be.above(50);
  });

  slowIt("repeats itself for one seed", async () => {
    async function trace() {
      await resetChain();
      const steps = [];
      const afterStep = ({ kind, from, accepted }) => steps.push([kind, from, accepted]);
      await randomRun({ provider, registry: registry.target, seed: "again", steps: 150, afterStep });
      return steps;
    }
    expect(await trace())
      .to.have.length(150)
      .and.deep.equal(await trace());
  });
});
