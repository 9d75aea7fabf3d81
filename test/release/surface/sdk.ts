import { join } from "node:path";
import { Interface } from "ethers";
import ts from "typescript";
import { importFile, readJson } from "../support/checkout.ts";
import { eachMember, gone, missingFrom } from "../support/contains.ts";
import { abiBreaks } from "./contracts.ts";
import { schemaComparison } from "./schema.ts";
import { typeSchema } from "./type-schema.ts";

const COMPILER_OPTIONS = { strict: true, module: ts.ModuleKind.NodeNext, allowImportingTsExtensions: true, types: [] };

/** Every export of every entry point: a function or a type with its shape, a constant with its value. */
export async function sdkSurface(checkout: string) {
  const { name, exports } = readJson(checkout, "sdk/package.json");
  const sources = Object.entries(exports).map(([entry, conditions]) => [
    join(name, entry),
    join(checkout, "sdk", (conditions.import ?? conditions).default.replace("dist", "src").replace(/\.js$/, ".ts")),
  ]);
  const program = ts.createProgram(
    sources.map(([, file]) => file),
    COMPILER_OPTIONS,
  );
  const checker = program.getTypeChecker();

  const entries = {};
  for (const [entry, file] of sources) {
    const values = await importFile(file);
    const symbols = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)));
    entries[entry] = Object.fromEntries(
      symbols.map((symbol) => [symbol.name, describeExport(checker, symbol, values[symbol.name])]),
    );
  }
  const { createClient } = await importFile(sources[0][1]);
  return { entries, client: { methods: Object.keys(createClient({ url: "http://unused.invalid" })) } };
}

function describeExport(checker, exported, value) {
  const symbol = exported.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported;
  if (value === undefined) return { type: typeSchema(checker, checker.getDeclaredTypeOfSymbol(symbol)) };
  if (typeof value === "function") return { function: typeSchema(checker, checker.getTypeOfSymbol(symbol)) };
  return exported.name.endsWith("Abi") ? { abi: new Interface(value).format() } : { constant: value };
}

export function sdkBreaks(released, now): string[] {
  const { sent, read } = schemaComparison();
  const compare = {
    abi: abiBreaks,
    constant: (was, is, path) => missingFrom(is, was, { path, listsMayGrow: true }),
    function: read,
    // A type alone does not say which way it travels. The functions that use it do, so either way will do here.
    type: (was, is, at) => (sent(was, is, at).length === 0 ? [] : read(was, is, at)),
  };
  const exportBreaks = (was, is, at) => {
    const [kind] = Object.keys(was);
    return kind in is ? compare[kind](was[kind], is[kind], at) : [`${at} is no ${kind} any more`];
  };
  return [
    ...eachMember("entry", released.entries, now.entries, (was, is, at) => eachMember(at, was, is, exportBreaks)),
    ...gone("client method", released.client.methods, now.client.methods),
  ];
}
