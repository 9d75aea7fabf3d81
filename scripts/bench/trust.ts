import { writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { Command, InvalidArgumentError } from "commander";
import { SetupError } from "../settings/setup-error.ts";
import { AGED_DAYS, meansOf, report, type Result } from "./trust/report.ts";
import { Workbench } from "./workbench.ts";
import { runBenchmark } from "./run.ts";
import { type Attack, type AttackSize, attacksOf, NO_ATTACK } from "./trust/attacks.ts";
import { plot } from "./trust/plot.ts";
import { auc, baselines, cutAt, CUTS, type Forecast } from "./trust/protocol.ts";
import { readRatings } from "./trust/ratings.ts";
import { prepareCut, scoresUnder } from "./trust/score-by-product.ts";

function count(text: string): number {
  if (!/^[1-9]\d{0,3}$/.test(text)) throw new InvalidArgumentError("Expected a whole number from 1 to 9999.");
  return Number(text);
}

const command = new Command("npm run bench:trust --")
  .description("How well score and reliability tell bad users from good ones, clean and under attack.")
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

  const strongest = ratings.reduce((most, { value }) => Math.max(most, Math.abs(value)), 0);
  const resultOf = (attack: Attack): Result => ({ attack, cuts: [] });
  const fresh = [NO_ATTACK, ...attacksOf(options, strongest)].map(resultOf);
  const aged = attacksOf(options, strongest, AGED_DAYS).map(resultOf);
  const forecasts: Forecast[] = [];

  const bench = await Workbench.start(lifetime);
  for (const [index, cut] of cuts.entries()) {
    console.error(
      `Cut ${index + 1} of ${cuts.length}: ${cut.past.length} ratings, ${cut.good.length} good users and ${cut.bad.length} bad ones`,
    );
    await prepareCut(bench, cut);
    for (const result of [...fresh, ...aged]) {
      const fakes = result.attack.ratings(cut);
      const figures = await scoresUnder(bench, cut, fakes);
      const reliabilityOf = (user: string): number => figures.get(user)?.reliability.value ?? NaN;
      const { meanRating, unweighted } = baselines([...cut.past, ...fakes], cut.time);
      result.cuts.push({
        meanRating: auc(cut, meanRating),
        unweighted: auc(cut, unweighted),
        score: auc(cut, (user) => figures.get(user)?.score ?? NaN),
        reliability: auc(cut, reliabilityOf),
      });
      if (result.attack === NO_ATTACK)
        for (const [user, cameTrue] of cut.nextIsGood) forecasts.push({ value: reliabilityOf(user), cameTrue });
    }
  }

  if (!report(fresh, aged, forecasts)) process.exitCode = 1;
  if (options.plot)
    writeFileSync(
      here(options.plot),
      plot(fresh.map((result) => ({ attack: result.attack.name, ...meansOf(result.cuts) }))),
    );
});
