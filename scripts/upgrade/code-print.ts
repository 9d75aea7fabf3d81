import type { Artifact } from "@nomicfoundation/ignition-core";
import { hashBytecodeWithoutMetadata } from "@openzeppelin/upgrades-core";
import { type Address, type Hex, keccak256, type PublicClient, slice, toHex } from "viem";

const ADDRESS_BYTES = 20;
const WORD_BYTES = 32;

/** Identifies a contract's code wherever it is deployed. The numbers are the offsets of what differs by deployment. */
export interface CodePrint {
  hash: string;
  immutables: number[];
  libraries: { at: number[]; code: CodePrint }[];
}

/** Leaves out the compiler's metadata too, so that a changed comment makes no new version. */
export function codeHash(code: string, { immutables, libraries }: Omit<CodePrint, "hash">): string {
  const digits = [...code.slice(2)];
  const blank = (start: number, bytes: number): unknown => digits.fill("0", 2 * start, 2 * (start + bytes));
  for (const start of immutables) blank(start, WORD_BYTES);
  for (const start of libraries.flatMap(({ at }) => at)) blank(start, ADDRESS_BYTES);
  return hashBytecodeWithoutMetadata(digits.join(""));
}

/** Whether that code is at the address, and each of its libraries behind the links. */
export async function hasCode(client: PublicClient, address: Address, print: CodePrint): Promise<boolean> {
  const code = await client.getCode({ address });
  if (!code || codeHash(code, print) !== print.hash) return false;
  for (const library of print.libraries) {
    for (const linked of new Set(library.at.map((start) => slice(code, start, start + ADDRESS_BYTES))))
      if (!(await hasCode(client, linked, library.code))) return false;
  }
  return true;
}

/** A hash of all that deploying a contract sends. Its metadata makes it change with every edit of the sources. */
export function buildHash(name: string, read: (name: string) => Pick<Artifact, "bytecode" | "linkReferences">): Hex {
  const { bytecode, linkReferences } = read(name);
  const libraries = Object.values(linkReferences).flatMap(Object.keys);
  return keccak256(toHex([bytecode, ...libraries.map((library) => buildHash(library, read))].join()));
}
