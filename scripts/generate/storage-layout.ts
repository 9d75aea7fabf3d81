import {
  assertUpgradeSafe,
  getContractVersion,
  getStorageLayout,
  silenceWarnings,
  solcInputOutputDecoder,
  type SolcOutput,
  type StorageLayout,
  validate,
} from "@openzeppelin/upgrades-core";
import type { Build } from "./compiled.ts";

/** Throws if the contract is unfit to run behind a UUPS proxy. */
export function storageLayout({ solcVersion, input, output }: Build, source: string, name: string): StorageLayout {
  // It warns of linked libraries and of a namespace in a library, and both are dealt with here.
  silenceWarnings();
  const used = outputUsedBy(source, output);
  const contracts = validate(used, solcInputOutputDecoder(input, output), solcVersion, input);
  const version = getContractVersion(contracts, `${source}:${name}`);
  // A contract that only inherits `initialize` counts as having no initializer.
  const unsafeAllow = ["external-library-linking", "missing-initializer"] as const;
  assertUpgradeSafe(contracts, version, { kind: "uups", unsafeAllow: [...unsafeAllow] });
  const { storage, types, namespaces = {} } = getStorageLayout(contracts, version);

  // OpenZeppelin's checker leaves out the namespaces of libraries, and every record of the registry is in one.
  for (const [path, { ast }] of Object.entries(used.sources)) {
    for (const node of ast.nodes) {
      if (node.nodeType !== "ContractDefinition" || node.contractKind !== "library") continue;
      const layout = contracts[`${path}:${node.name}`]?.layout;
      for (const [location, members] of Object.entries(layout?.namespaces ?? {})) {
        if (location in namespaces) throw new Error(`${node.name} declares ${location}, which is already in use.`);
        namespaces[location] = members;
      }
      Object.assign(types, layout?.types);
    }
  }
  return withStableTypeIds({ storage, namespaces, types });
}

/** The source, and all that it imports, directly or not. */
export function importedBy(source: string, output: SolcOutput): Set<string> {
  const paths = new Set([source]);
  for (const path of paths)
    for (const node of output.sources[path]?.ast.nodes ?? [])
      if (node.nodeType === "ImportDirective") paths.add(node.absolutePath);
  return paths;
}

function outputUsedBy(source: string, output: SolcOutput): SolcOutput {
  const paths = importedBy(source, output);
  const pick = <Value>(bySource: Record<string, Value>): Record<string, Value> =>
    Object.fromEntries(Object.entries(bySource).filter(([path]) => paths.has(path)));
  return { sources: pick(output.sources), contracts: pick(output.contracts) };
}

/** The compiler's numbers depend on which other files it was given, and so differ between a full build and a partial one. */
function withStableTypeIds(layout: StorageLayout): StorageLayout {
  const numbers = new Map<string, number>();
  const text = JSON.stringify(layout).replace(/(?<=t_(?:struct|enum|contract|userDefinedValueType)\(\w+\))\d+/g, (id) =>
    String(numbers.get(id) ?? numbers.set(id, numbers.size + 1).size),
  );
  return JSON.parse(text) as StorageLayout;
}
