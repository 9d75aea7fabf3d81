import { expect } from "chai";
import { erc8004Sources } from "../../../scripts/chain/connect-erc8004.ts";
import { readSettings, withFollowed } from "../../../scripts/settings/settings.ts";

const [A, B] = ["https://a.example/v2/key?x=1,2", "https://b.example/"];
const ADDRESS = `0x${"1".repeat(40)}`;
const HOME = { rpcUrl: B, chainId: 8453, registry: ADDRESS, pollIntervalMs: 1000 };

function chainsOf(env, words = [], home = undefined) {
  return erc8004Sources(withFollowed(readSettings(env), words), home).map(({ settings }) => ({
    ...settings,
    ...settings.chain,
  }));
}

describe("The ERC-8004 chains of the settings", () => {
  it("need only a preset's name and a URL", () => {
    const [ethereum, base] = chainsOf({ ERC8004_CHAINS: `ethereum=${A} Base=${B}` });
    expect(ethereum).to.include({ name: "ethereum", chainId: 1, rpcUrl: A, startBlock: 24_339_000 });
    expect(base).to.include({ name: "base", chainId: 8453, rpcUrl: B, startBlock: 41_663_000 });
    expect([ethereum.confirmations, base.confirmations]).to.deep.equal([
      { blocks: 12, ms: 24_000 },
      { blocks: 10, ms: 20_000 },
    ]);
    expect([base.registry, base.reputation].join()).to.match(/^0x8004A169.*,0x8004BAa1/);
  });

  it("may have several URLs each, and commas between them", () => {
    const urls = chainsOf({ ERC8004_CHAINS: `base=${A}, ${B},ethereum=${B}` }).map(({ rpcUrl }) => rpcUrl);
    expect(urls).to.deep.equal([`${A},${B}`, B]);
  });

  it("take any other chain by its id, and pair the usual Reputation registry with no other Identity registry", () => {
    const [usual, own] = chainsOf({}, [`polygon=${A}`, "id=137", "start=5", `own=${B} id=9 identity=${ADDRESS}`]);
    expect(usual).to.deep.include({
      name: "polygon",
      chainId: 137,
      startBlock: 5,
      confirmations: { blocks: 12, ms: 24_000 },
    });
    expect(usual.reputation).to.match(/^0x8004/);
    expect(own).to.include({ chainId: 9, registry: ADDRESS, reputation: undefined, startBlock: 0 });
  });

  it("take their confirmations from the entry, then from CONFIRMATIONS", () => {
    const chains = chainsOf({ ERC8004_CHAINS: `base=${A} confirmations=0 ethereum=${B}`, CONFIRMATIONS: "3m" });
    expect(chains.map(({ confirmations }) => confirmations)).to.deep.equal([
      { blocks: 0, ms: 0 },
      { blocks: 0, ms: 180_000 },
    ]);
  });

  it("come after that of ERC8004_IDENTITY, and give way to --follow", () => {
    const env = { ERC8004_IDENTITY: ADDRESS, ERC8004_CHAINS: `ethereum=${B}` };
    const chains = chainsOf(env, [`ethereum=${A}`], HOME).map(({ name, rpcUrl }) => `${name} ${rpcUrl}`);
    expect(chains).to.deep.equal([`base ${B}`, `ethereum ${A}`]);
    expect(() => chainsOf(env, [`base=${A}`], HOME)).to.throw("RPC_URL: Chain 8453 is also followed as base");
    expect(() => chainsOf(env)).to.throw("ERC8004_RPC_URL: Not set");
  });

  for (const [entry, fault] of [
    [A, /^--follow: Expected a chain's name and its URL/],
    [`bse=${A}`, /^--follow: bse: Only ethereum and base are known by name/],
    ["base=wss://a.example", /^--follow: base: Expected a URL/],
    [`base=${A} strat=5`, /^--follow: strat: Expected a URL .* options id, start/],
    [`base=${A} start=soon`, /^--follow: base: start: Expected a whole number/],
    [`base=${A} id=1`, /^--follow: base: Its id is 8453/],
    [`base=${A} other=${B} id=8453`, /^--follow: Chain 8453 is given twice/],
  ])
    it(`are refused as ${entry}`, () => {
      expect(() => chainsOf({}, [entry]))
        .to.throw(fault)
        .with.property("message")
        .not.include("a.example");
    });
});
