import type { Command } from "commander";
import { ADVICE, amount, forecastOf, NO_FORECAST } from "../../api/explorer/wording.ts";
import type { Output, Schemas } from "../../sdk/src/index.ts";
import { connect, onServer, print, printable, type ServerOptions } from "./shared.ts";

const SOURCES_SHOWN = 10;

function verdictLines({
  agentId,
  verdict,
  reliability,
}: Pick<Output<"getScore">, "agentId" | "verdict" | "reliability">): string[] {
  const forecast = forecastOf(reliability);
  const basis = `${amount(reliability.good)} good and ${amount(reliability.bad)} bad outcomes`;
  const range = forecast?.hasValue ? ` (${forecast.low}% to ${forecast.high}%)` : "";
  return [
    `${agentId}: ${verdict.level}. ${ADVICE[verdict.level]}`,
    ...verdict.reasons.map(({ text }) => `  - ${text}`),
    `Reliability: ${forecast ? `${forecast.headline}${range}, from ${basis}.` : NO_FORECAST}`,
  ];
}

function sourceLine({ source, name, weight, points }: Schemas["Explanation"]["sources"][number]): string {
  return `${points.toFixed(1).padStart(7)}  ${name} (${name === source ? "" : `${source}, `}weight ${weight})`;
}

const textOf = (lines: string[]): string => lines.map(printable).join("\n");

export function addVerdictCommands(program: Command): void {
  onServer(program.command("verdict"))
    .description("say whether to deal with an agent, and why")
    .argument("[agentId]")
    .option("--wallet <address>", "look the agent up by a wallet")
    .option("--endpoint <url>", "look it up by a URL that it serves")
    .action(async (agentId: string | undefined, options: ServerOptions & { wallet?: string; endpoint?: string }) => {
      const api = await connect(options);
      const answer = await api.getVerdict({ query: { agentId, wallet: options.wallet, url: options.endpoint } });
      print(options, answer, textOf(verdictLines({ ...answer, agentId: answer.agentId ?? "No agent was found" })));
    });

  onServer(program.command("score"))
    .description("show an agent's verdict, then its decayed score and the sources behind that")
    .argument("<agentId>")
    .action(async (agentId: string, options: ServerOptions) => {
      const api = await connect(options);
      const [score, { sources, discounted }] = await Promise.all([
        api.getScore({ query: { agentId } }),
        api.explainScore({ query: { agentId } }),
      ]);
      // The score's own explanation is left out: it can speak of very high trust in a poor agent.
      const lines = [
        ...verdictLines(score),
        `Score for recent conduct: ${score.score} of 100, with confidence ${score.confidence}`,
        ...sources.slice(0, SOURCES_SHOWN).map(sourceLine),
        ...(discounted.evidence > 0 ? [`${discounted.evidence} pieces of evidence count for nothing.`] : []),
      ];
      print(options, { ...score, sources, discounted }, textOf(lines));
    });
}
