import { DEFAULT_ASSETS } from "@x402/evm";
import { EVM_NETWORK_CHAIN_ID_MAP } from "@x402/evm/v1";
import { expect } from "chai";
import * as chains from "viem/chains";
import { KNOWN_PRICES } from "../../../api/payments/rules/prices.ts";
import { canonicalNetwork } from "../../../sdk/src/networks.ts";

describe("the tokens and networks that payments know", () => {
  it("are the tokens that x402 lists on main networks", () => {
    const testNetworks = Object.values(chains).flatMap(({ id, testnet }) => (testnet ? `eip155:${id}` : []));
    const listed = Object.entries(DEFAULT_ASSETS)
      .filter(([network]) => !testNetworks.includes(network))
      .flatMap(([network, tokens]) => tokens.map(({ asset, decimals }) => [network, asset.toLowerCase(), decimals]));
    const known = KNOWN_PRICES.filter(({ network }) => network.startsWith("eip155:"));
    expect(known.map(({ network, asset, decimals }) => [network, asset, decimals])).to.have.deep.members(listed);
  });

  it("have each name of x402's version 1", () => {
    for (const [name, id] of Object.entries(EVM_NETWORK_CHAIN_ID_MAP))
      expect(canonicalNetwork(name), name).to.equal(`eip155:${id}`);
  });
});
