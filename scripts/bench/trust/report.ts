import type { Attack } from "./attacks.ts";
import { calibration, type Forecast, mean } from "./protocol.ts";

export const AGED_DAYS = 40;
/** The rules were chosen on this many cuts, so the rest show how they do on what they have not seen. */
const TUNING_CUTS = 3;
const CLEAN_TOLERANCE = 0.01;
const MOST_CALIBRATION_ERROR = 0.05;

type Aucs = Record<"meanRating" | "unweighted" | "score" | "reliability", number>;

export interface Result {
  attack: Attack;
  cuts: Aucs[];
}

export function meansOf(cuts: Aucs[]): Aucs {
  const of = (name: keyof Aucs): number => mean(cuts.map((aucs) => aucs[name]));
  return {
    meanRating: of("meanRating"),
    unweighted: of("unweighted"),
    score: of("score"),
    reliability: of("reliability"),
  };
}

const line = (name: string, cells: (string | number)[]): string =>
  name.padEnd(58) + cells.map((cell) => (typeof cell === "number" ? cell.toFixed(3) : cell).padStart(12)).join("");

function cellsOf({ cuts }: Result): number[] {
  const parts = [cuts.slice(0, TUNING_CUTS), cuts.slice(TUNING_CUTS)];
  return [...Object.values(meansOf(cuts)), ...parts.map((part) => meansOf(part).reliability)];
}

/** Prints the tables, and tells whether every target was reached. The first result is the one with no attack. */
export function report(fresh: Result[], aged: Result[], forecasts: Forecast[]): boolean {
  const heads = ["Mean rating", "Unweighted", "score", "reliability", `First ${TUNING_CUTS}`, "The rest"];
  const clean = meansOf(fresh[0]?.cuts ?? []).reliability;
  let isReached = true;
  const mark = (isGood: boolean): string => ((isReached &&= isGood), isGood ? "" : " MISSED");

  console.log(`\n${line(`AUC, mean of ${fresh[0]?.cuts.length} cuts`, [...heads, "Needed"])}`);
  for (const result of fresh) {
    const { name, target } = result.attack;
    const needed = target === "clean" ? clean - CLEAN_TOLERANCE : target;
    console.log(line(name, [...cellsOf(result), needed]) + mark(meansOf(result.cuts).reliability >= needed));
  }
  console.log(`\n${line(`The same, dated ${AGED_DAYS} days back. These have no target.`, heads)}`);
  for (const result of aged) console.log(line(result.attack.name, cellsOf(result)));

  const { error, bins } = calibration(forecasts);
  console.log(`\n${line(`Calibration, ${forecasts.length} forecasts with no attack`, [])}`);
  console.log(
    line(
      "Mean reliability",
      bins.map(({ expected }) => expected),
    ),
  );
  console.log(
    line(
      "Share of next ratings that were positive",
      bins.map(({ came }) => came),
    ),
  );
  console.log(
    line(`Error, which may be ${MOST_CALIBRATION_ERROR} at most`, [error]) + mark(error <= MOST_CALIBRATION_ERROR),
  );
  return isReached;
}
