/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import type { FC } from "hono/jsx";
import { type Tone, toneOfScore } from "../tones.ts";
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
          <g class={toneOfScore(band * 10)}>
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
