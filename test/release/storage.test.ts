import { isDeepStrictEqual } from "node:util";
import { expect } from "chai";
import { network } from "hardhat";
import upgradeModule from "../../ignition/modules/Upgrade.ts";
import { PACKAGE_ROOT } from "../../scripts/process/package-root.ts";
import { currentVersion, layoutConflict, releasedVersions } from "../../scripts/upgrade/versions.ts";
import { chainHistory, DAY } from "./support/chain-history.ts";
import { readJson } from "./support/checkout.ts";
import { deployLinked, deployReleased } from "./support/released-registry.ts";
import { edited, releases } from "./support/releases.ts";

const NAMESPACE = "erc7201:agent-trust-registry.storage.Registry";
/** The first bytes of the slot that this name gives. */
const LOCATION = "a0d7adab592b218e";
/** By release, the results that were wrong, as days, agent, field and right value, and the probes that they change. */
const CORRECTED = {
  "0.1.0": {
    results: [
      // Its operator DID was reclaimed.
      [[1, 2, 150, 400], "peer", 1, ""],
      // It went on ageing.
      [[150, 400], "decommissioned", 2, "20"],
      // What it earned while attestations kept it at 100 was lost when they ended.
      [[2], "principal", 2, "100"],
      [[150], "principal", 2, "98"],
      [[400], "principal", 2, "82"],
      [[400], "principal", 4, "2"],
    ],
    // It takes a point of attestations from that agent, and so has other events.
    probes: ["probe 12: attest"],
  },
};

for (const release of releases) {
  describe(`the storage layout of ${release.name}`, () => {
    const { layout } = releasedVersions().get(release.name);
    const typeOf = (copy, name) =>
      Object.entries(copy.types).find(([id]) => id.includes(`(${name})`) && !/^t_(map|arr)/.test(id))[1];
    const added = { label: "added", type: "t_uint32", contract: "Store", src: "Store.sol:1" };

    it("is kept", () => expect(layoutConflict(layout, currentVersion().layout)).to.equal(undefined));

    it("may be appended to", () => {
      const grown = edited(layout, (copy) => {
        copy.namespaces[NAMESPACE].push(added);
        copy.namespaces["erc7201:another"] = [added];
        typeOf(copy, "Agent").members.push(added);
        typeOf(copy, "AgentState").members.push("Dormant");
      });
      expect(layoutConflict(layout, grown)).to.equal(undefined);
    });

    for (const [change, [edit, cause]] of Object.entries({
      "an inserted member": [(copy) => copy.namespaces[NAMESPACE].splice(1, 0, added), "Inserted `added`"],
      "a renamed namespace": [(copy) => delete copy.namespaces[NAMESPACE], NAMESPACE],
      "a lost base contract": [(copy) => delete copy.namespaces["erc7201:openzeppelin.storage.Nonces"], "Nonces"],
      "a wider counter": [(copy) => (typeOf(copy, "Standing").members[2].type = "t_uint64"), "totalActions"],
      "a longer inner struct": [(copy) => typeOf(copy, "Standing").members.push(added), "added"],
      "a reordered enum": [(copy) => typeOf(copy, "AgentState").members.reverse(), "AgentState"],
      "a wider seat": [(copy) => (typeOf(copy, "Seat").underlying = "t_uint256"), "Seat"],
    }))
      it(`is broken by ${change}`, () => expect(layoutConflict(layout, edited(layout, edit))).to.include(cause));
  });

  describe(`a registry that ${release.name} wrote`, () => {
    let chain, admin, registry, history, written, start, expected;

    /** Every view and probe at set times, in the release's own terms. */
    async function observe() {
      const { time } = chain.networkHelpers;
      const plain = (value) => JSON.stringify(value, (_, item) => (typeof item === "bigint" ? `${item}` : item));
      const refusal = ({ data }) => ({ refused: registry.interface.parseError(data.data ?? data)?.name ?? data });
      const seen = {};
      async function look(days) {
        await time.increaseTo(start + days * DAY);
        for (const [name, ...args] of history.views)
          seen[`day ${days}: ${name}(${args})`] = await registry[name](...args).then(plain, refusal);
      }

      await look(1);
      for (const [index, [account, name, args]] of history.probes().entries()) {
        await time.setNextBlockTimestamp(start + DAY + index + 1);
        const call = registry.connect(account)[name];
        seen[`probe ${index}: ${name}`] = await call(...args).then(async (sent) => {
          const events = (await sent.wait()).logs.map((log) => registry.interface.parseLog(log));
          // Null is an event that the release did not have.
          return plain(events.filter((event) => event !== null).map(({ name, args }) => [name, args]));
        }, refusal);
      }
      for (const days of [2, 150, 400]) await look(days);
      // The probes begin epochs, which date every later nonce.
      for (const key of Object.keys(seen).filter((name) => /^day (?!1:)\d+: nonces/.test(name)))
        seen[key] = BigInt(JSON.parse(seen[key])) & ~(0xffffffffn << 32n);
      return seen;
    }

    before(async () => {
      chain = await network.create();
      const signers = await chain.ethers.getSigners();
      [admin] = signers;
      const artifacts = release.read("bytecode");
      registry = await deployReleased(admin, artifacts, signers[1].address);
      const hook = await deployLinked(admin, artifacts, "AuditReportValidator", registry.target, admin.address);
      history = chainHistory(registry, signers);
      await history.write(await chain.networkHelpers.time.latest(), hook);
      start = await chain.networkHelpers.time.latest();
      written = await chain.networkHelpers.takeSnapshot();
      expected = await observe();
    });
    beforeEach(() => written.restore());
    after(() => chain.close());

    it("has agents in every state and at every level, and what no view shows", async () => {
      const records = Object.entries(expected)
        .filter(([key, record]) => key.startsWith("day 1: getAgent(") && !record.refused)
        .map(([, record]) => JSON.parse(record));
      for (const field of [3, 4]) expect(new Set(records.map((record) => record[field]))).to.have.keys(..."0123");
      const probes = history.probes();
      expect(probes.map(([, name], index) => [name, expected[`probe ${index}: ${name}`].refused])).to.deep.equal(
        probes.map(([, name, , refused]) => [name, refused]),
      );
    });

    it("has equal records after Ignition's module has upgraded it, but for the results that were wrong", async () => {
      await chain.ignition.deploy(upgradeModule, { parameters: { Upgrade: { registry: registry.target } } });
      expect(await registry.queryFilter("Upgraded")).to.have.length(2);
      const { results = [], probes = [] } = CORRECTED[release.name] ?? {};
      const corrected = { ...expected };
      for (const [days, name, field, value] of results)
        for (const key of days.map((day) => `day ${day}: getAgent(did:web:${name}.example)`))
          corrected[key] = JSON.stringify(JSON.parse(corrected[key]).with(field, value));
      const seen = await observe();
      expect(Object.keys(corrected).filter((key) => !isDeepStrictEqual(seen[key], corrected[key]))).to.deep.equal(
        probes,
      );
    });

    it("has other records under code that looks for them in another slot", async () => {
      const artifacts = readJson(PACKAGE_ROOT, "ignition/artifacts.generated.json");
      for (const artifact of Object.values(artifacts))
        artifact.bytecode = artifact.bytecode.replaceAll(LOCATION, "1".repeat(LOCATION.length));
      await registry.upgradeToAndCall(await deployLinked(admin, artifacts, "AgentTrustRegistry"), "0x");
      const key = "day 1: getAgent(did:web:principal.example)";
      expect([expected[key].refused, (await observe())[key].refused]).to.deep.equal([undefined, "UnknownAgent"]);
    });
  });
}
