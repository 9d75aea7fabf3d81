/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import type { FC } from "hono/jsx";
import type { Timeline } from "../../trust/index.ts";
import type { Tone } from "../tones.ts";
import { amount } from "../wording.ts";
import { count, plural } from "./common.tsx";

// All are SVG with attributes, since the pages' policy allows no inline style.

/** For the eye only: the number always stands beside it. */
export const Bar: FC<{ value: number; max: number; tone?: Tone }> = ({ value, max, tone }) => (
  <svg class={`bar ${tone ?? ""}`} aria-hidden="true" height="8">
    <rect class="track" width="100%" height="8" rx="4" />
    <rect width={`${Math.min(100, Math.abs((100 * value) / max) || 0)}%`} height="8" rx="4" />
  </svg>
);

export const Histogram: FC<{ bands: number[] }> = ({ bands }) => {
  const tallest = Math.max(1, ...bands);
  const spoken = bands.flatMap((agents, band) => (agents > 0 ? `${plural(agents, "agent")} from ${band * 10}` : []));
  return (
    <svg
      class="chart"
      viewBox="0 0 330 170"
      role="img"
      aria-label={`Agents by score, in steps of ten: ${spoken.join(", ")}`}
    >
      {bands.map((agents, band) => {
        const [x, height] = [15 + band * 30, (125 * agents) / tallest];
        return (
          <g>
            <rect x={x + 2} y={145 - height} width="26" height={height} rx="3" />
            {agents > 0 && (
              <text x={x + 15} y={140 - height} text-anchor="middle">
                {count(agents)}
              </text>
            )}
          </g>
        );
      })}
      <path class="grid" d="M15 145.5H315" />
      {[0, 20, 40, 60, 80, 100].map((score) => (
        <text x={15 + score * 3} y="162" text-anchor="middle">
          {score}
        </text>
      ))}
    </svg>
  );
};

/** @param days Newest first. A score holds until the next day that has one, so the line goes in steps. */
export const History: FC<{ days: { date: string; score: number }[] }> = ({ days }) => {
  const points = days.toReversed();
  const [first, last] = [points[0], points.at(-1)];
  if (!first || !last) return <></>;
  const span = Date.parse(last.date) - Date.parse(first.date);
  const x = (date: string): number =>
    span === 0 ? 460 : 34 + (426 * (Date.parse(date) - Date.parse(first.date))) / span;
  const y = (score: number): number => 150 - score * 1.4;
  const line = `M34 ${y(first.score)}${points.map(({ date, score }) => `H${x(date)}V${y(score)}`).join("")}`;
  return (
    <svg
      class="chart"
      viewBox="0 0 470 176"
      role="img"
      aria-label={`From ${first.score} on ${first.date} to ${last.score} on ${last.date}`}
    >
      {[0, 25, 50, 75, 100].map((score) => (
        <g>
          <path class="grid" d={`M34 ${y(score)}H460`} />
          <text x="27" y={y(score) + 4} text-anchor="end">
            {score}
          </text>
        </g>
      ))}
      <path class="area" d={`${line}V150H34Z`} />
      <path class="line" d={line} />
      <circle cx="460" cy={y(last.score)} r="4" />
      {span > 0 && (
        <text x="34" y="170">
          {first.date}
        </text>
      )}
      <text x="460" y="170" text-anchor="end">
        {last.date}
      </text>
    </svg>
  );
};

// These two are placed in percent and have no viewBox, so that their text keeps its size on a phone.
const percent = (share: number): string => `${Math.round(share * 100) / 100}%`;

/** For the eye only, like a bar. All three figures are from 0 to 100. */
export const Interval: FC<{ low: number; high: number; value: number | undefined; tone: Tone }> = ({
  low,
  high,
  value,
  tone,
}) => (
  <svg class={`chart interval ${tone}`} aria-hidden="true" height="46">
    <rect class="track" y="6" width="100%" height="14" rx="3" />
    <rect x={percent(low)} y="6" width={percent(high - low)} height="14" rx="3" />
    {value !== undefined && <line x1={percent(value)} x2={percent(value)} y1="1" y2="25" />}
    {[0, 25, 50, 75, 100].map((tick) => (
      <text x={percent(tick)} y="41" text-anchor={tick === 0 ? "start" : tick === 100 ? "end" : "middle"}>
        {percent(tick)}
      </text>
    ))}
  </svg>
);

export function periodName(start: number, unit: Timeline["unit"]): string {
  return new Date(start)
    .toISOString()
    .slice(0, unit === "hour" ? 16 : 10)
    .replace("T", " ");
}

const PLOT = { top: 22, height: 120 };

/** Good outcomes rise from the line and bad ones hang from it, on one scale, so that no colour is needed to read it. */
export const Outcomes: FC<Timeline> = ({ unit, periods }) => {
  const [good, bad] = [periods.map((period) => period.good), periods.map((period) => period.bad)];
  const [mostGood, mostBad] = [Math.max(...good), Math.max(...bad)];
  const scale = PLOT.height / (mostGood + mostBad);
  const [line, bottom] = [PLOT.top + mostGood * scale, PLOT.top + PLOT.height];
  // One failure among thousands must still show.
  const heightOf = (outcomes: number): number => Math.max(2, outcomes * scale);
  const step = 100 / periods.length;
  const total = (outcomes: number[]): string => amount(outcomes.reduce((sum, more) => sum + more, 0));
  const [from, to] = [periods[0], periods.at(-1)].map((period) => periodName(period?.start ?? 0, unit));
  const key = (words: string, outcomes: number[], most: number): string =>
    `${words}: ${total(outcomes)}${most > 0 ? ` (tallest bar ${amount(most)})` : ""}`;
  return (
    <svg
      class="chart outcomes"
      height={bottom + 44}
      role="img"
      aria-label={`From ${from} to ${to}, ${total(good)} went well and ${total(bad)} failed`}
    >
      <text class="well" y="12">
        ▲ {key("Went well", good, mostGood)}
      </text>
      {periods.map((period, index) => {
        const place = { x: percent((index + 0.1) * step), width: percent(0.8 * step) };
        return (
          period.good + period.bad > 0 && (
            <g>
              <title>{`${periodName(period.start, unit)}: ${amount(period.good)} went well, ${amount(period.bad)} failed`}</title>
              {period.good > 0 && <rect {...place} y={line - heightOf(period.good)} height={heightOf(period.good)} />}
              {period.bad > 0 && <rect class="bad" {...place} y={line + 1} height={heightOf(period.bad)} />}
            </g>
          )
        );
      })}
      <line x2="100%" y1={line + 0.5} y2={line + 0.5} />
      <text class="failed" y={bottom + 19}>
        ▼ {key("Failed", bad, mostBad)}
      </text>
      <text y={bottom + 40}>{from}</text>
      <text x="100%" y={bottom + 40} text-anchor="end">
        {to}
      </text>
    </svg>
  );
};
