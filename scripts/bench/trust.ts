import { writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { Command, InvalidArgumentError } from "commander";
import { SetupError } from "../settings/setup-error.ts";
import { Workbench } from "./workbench.ts";
import { runBenchmark } from "./run.ts";
import { attacksOf, type AttackSize } from "./trust/attacks.ts";
import { plot, type Row } from "./trust/plot.ts";
import { auc, baselines, cutAt, CUTS } from "./trust/protocol.ts";
import { readRatings } from "./trust/ratings.ts";
import { prepareCut, scoresUnder } from "./trust/score-by-product.ts";

function count(text: string): number {
  if (!/^[1-9]\d{0,3}$/.test(text)) throw new InvalidArgumentError("Expected a whole number from 1 to 9999.");
  return Number(text);
}

const command = new Command("npm run bench:trust --")
  .description("How well the score tells bad users from good ones, clean and under attack.")
  .argument("[file]", "lines of rater, rated, rating, Unix time (default: soc-sign-bitcoinotc.csv in PUBLIC_DATA_DIR)")
  .option("--fakes <count>", "fakes or puppets for each user", count, 20)
  .option("--group <count>", "members of a colluding group", count, 3)
  .option("--plot <file>", "write the results as an SVG chart")
  .parse();
const options = command.opts<AttackSize & { plot?: string }>();
const here = (path: string): string => resolve(process.env.INIT_CWD ?? "", path);

await runBenchmark(async (lifetime) => {
  const file =
    command.args[0] ?? (process.env.PUBLIC_DATA_DIR && join(process.env.PUBLIC_DATA_DIR, "soc-sign-bitcoinotc.csv"));
  if (!file) throw new SetupError("Give a ratings file, or set PUBLIC_DATA_DIR.");
  const ratings = readRatings(here(file));
  const cuts = CUTS.map((share) => cutAt(ratings, share)).filter(({ good, bad }) => good.length > 0 && bad.length > 0);
  if (cuts.length === 0) throw new SetupError("No cut has both good and bad users in the 90 days after it.");

  const attacks = attacksOf(
    options,
    ratings.reduce((strongest, { value }) => Math.max(strongest, Math.abs(value)), 0),
  );
  const rows: Row[] = attacks.map(({ name, isDefended }) => ({
    attack: isDefended ? name : `${name} *`,
    meanRating: 0,
    unweighted: 0,
    product: 0,
  }));
  const bench = await Workbench.start(lifetime);
  for (const [index, cut] of cuts.entries()) {
    console.error(
      `Cut ${index + 1} of ${cuts.length}: ${cut.past.length} ratings, ${cut.good.length} good users and ${cut.bad.length} bad ones`,
    );
    await prepareCut(bench, cut);
    for (const [place, attack] of attacks.entries()) {
      const [row, fakes] = [rows[place] as Row, attack.ratings(cut)];
      const scores = await scoresUnder(bench, cut, fakes);
      const { meanRating, unweighted } = baselines([...cut.past, ...fakes], cut.time);
      row.meanRating += auc(cut, meanRating) / cuts.length;
      row.unweighted += auc(cut, unweighted) / cuts.length;
      row.product += auc(cut, (user) => scores.get(user) ?? NaN) / cuts.length;
    }
  }

  console.log(`\n${`AUC, mean of ${cuts.length} cuts`.padEnd(60)}Mean rating  Unweighted     Product`);
  for (const { attack, meanRating, unweighted, product } of rows) {
    console.log(
      attack.padEnd(59) + [meanRating, unweighted, product].map((value) => value.toFixed(3).padStart(12)).join(""),
    );
  }
  console.log("* The method is not built to withstand this one.");
  if (options.plot) writeFileSync(here(options.plot), plot(rows));
});
