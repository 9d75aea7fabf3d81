import { globSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Interface } from "ethers";
import { readJson } from "../support/checkout.ts";
import { eachMember, missingFrom } from "../support/contains.ts";

const SOURCES = "contracts/{.,interfaces,examples}/*.sol";

/** The ABI of each contract that users call or import, and the enums, which an ABI shows as mere numbers. */
export function contractsSurface(checkout: string) {
  const [abis, enums] = [{}, {}];
  for (const source of globSync(SOURCES, { cwd: checkout }).sort()) {
    for (const file of globSync(`artifacts/${source}/*.json`, { cwd: checkout })) {
      const { contractName, abi } = readJson(checkout, file);
      abis[contractName] = new Interface(abi).format();
    }
    const code = readFileSync(join(checkout, source), "utf8").replace(/\/\/.*/g, "");
    for (const [, name, members] of code.matchAll(/\benum (\w+) {([^}]*)}/g)) enums[name] = members.match(/\w+/g);
  }
  return { abis, enums };
}

/** Names count too, since viem and ethers give arguments and results by name. */
export function abiBreaks(released, now, at): string[] {
  const bySignature = (abi) =>
    Object.fromEntries(
      new Interface(abi).fragments.map((item) => [
        item.name ? `${item.type} ${item.format("sighash")}` : item.type,
        { ...JSON.parse(item.format("json")), indexed: item.inputs.map(({ indexed }) => Boolean(indexed)) },
      ]),
    );
  return eachMember(at, bySignature(released), bySignature(now), (was, is, path) =>
    // The signature fixes the inputs, so only results can grow, at their end, where an old decoder does not look.
    missingFrom(is, was, { path, listsMayGrow: was.outputs?.length === 1 && !was.outputs[0].type.endsWith("]") }),
  );
}

export function contractsBreaks(released, now): string[] {
  return [
    ...eachMember("contract", released.abis, now.abis, abiBreaks),
    ...missingFrom(now.enums, released.enums, { path: "enum", listsMayGrow: true }),
  ];
}
