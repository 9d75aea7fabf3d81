// Reads what a run of Hardhat with --coverage has left. Hardhat counts only statements, and the branches follow from those.
import { globSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { addStatementCoverageInstrumentation, latestSupportedSolidityVersion } from "@nomicfoundation/edr";
import solc from "solc";
import { PACKAGE_ROOT } from "../process/package-root.ts";

interface AstNode {
  nodeType: string;
  /** The first byte, the length and the file. */
  src: string;
  statements?: AstNode[];
  trueBody?: AstNode;
  falseBody?: AstNode;
}

interface Point {
  place: string;
  isCovered: boolean;
}

const read = (path: string): string => readFileSync(join(PACKAGE_ROOT, path), "utf8");

/** How many calls ran each statement, by its tag. */
function readCounts(): Map<string, number> {
  const counts = new Map<string, number>();
  for (const file of globSync("coverage/data/mocha/*.json", { cwd: PACKAGE_ROOT }))
    for (const [tag, count] of Object.entries(JSON.parse(read(file)) as Record<string, number>))
      counts.set(tag, (counts.get(tag) ?? 0) + count);
  if (counts.size === 0)
    throw new Error("There is no coverage data. docs/development.md has the command that makes it.");
  return counts;
}

function ifStatementsIn(content: string): AstNode[] {
  const settings = { stopAfter: "parsing", outputSelection: { "*": { "": ["ast"] } } };
  const input = JSON.stringify({ language: "Solidity", sources: { file: { content } }, settings });
  const found: AstNode[] = [];
  JSON.parse((solc.compile as (json: string) => string)(input), (_key, value: AstNode | null) => {
    if (value?.nodeType === "IfStatement") found.push(value);
    return value;
  });
  return found;
}

function pointsIn(file: string, counts: Map<string, number>): { statements: Point[]; branches: Point[] } {
  const content = read(file);
  const { metadata } = addStatementCoverageInstrumentation(
    content,
    `project/${file}`,
    latestSupportedSolidityVersion(),
  );
  const counted = metadata
    .map((one) => ({ ...one, count: counts.get(Buffer.from(one.tag).toString("hex")) ?? 0 }))
    .sort((a, b) => a.endUtf16 - a.startUtf16 - (b.endUtf16 - b.startUtf16));
  const startOf = ({ src }: AstNode): number => Buffer.from(content).subarray(0, parseInt(src)).toString().length;
  const placeOf = (offset: number): string => `${file}:${content.slice(0, offset).split("\n").length}`;
  function countOf(node: AstNode): number {
    const start = startOf(node.statements?.[0] ?? node);
    return counted.find(({ startUtf16, endUtf16 }) => startUtf16 <= start && start < endUtf16)?.count ?? 0;
  }

  const branches = ifStatementsIn(content).flatMap((node) => {
    const [place, taken] = [placeOf(startOf(node)), countOf(node.trueBody ?? node)];
    // A call that goes both ways is counted once for each, so this errs towards too little.
    const passed = node.falseBody ? countOf(node.falseBody) : countOf(node) - taken;
    return [
      { place: `${place}, when true`, isCovered: taken > 0 },
      { place: `${place}, when false`, isCovered: passed > 0 },
    ];
  });
  return {
    statements: counted.map(({ endUtf16, count }) => ({ place: placeOf(endUtf16 - 1), isCovered: count > 0 })),
    branches,
  };
}

const counts = readCounts();
const files = globSync("contracts/{,libraries/,examples/}*.sol", { cwd: PACKAGE_ROOT }).sort();
const points = files.map((file) => pointsIn(file, counts));
for (const kind of ["statements", "branches"] as const) {
  const all = points.flatMap((one) => one[kind]);
  const missed = all.filter(({ isCovered }) => !isCovered);
  const covered = all.length - missed.length;
  console.log(`${covered} of ${all.length} ${kind} are covered, or ${((100 * covered) / all.length).toFixed(1)}%`);
  for (const { place } of missed) console.log(`  ${place}`);
}
