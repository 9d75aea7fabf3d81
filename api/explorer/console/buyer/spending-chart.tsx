/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import type { FC } from "hono/jsx";
import type { Schemas } from "../../../../sdk/src/index.ts";
import { usd } from "../../parts/common.tsx";

const PLOT = { top: 22, height: 170 };
const percent = (share: number): string => `${Math.round(share * 100) / 100}%`;

/** The least of 1, 2, 4, 6 and 8 times a power of ten that is no less. Half of each is a round amount too. */
function roundedUp(dollars: number): number {
  const power = 10 ** Math.floor(Math.log10(dollars));
  return power * ([1, 2, 4, 6, 8].find((step) => step * power >= dollars) ?? 10);
}

/** Placed in percent, so that its text keeps its size on a phone. Losses stand on the baseline, where they compare. */
export const SpendingChart: FC<Pick<Schemas["Spending"], "days" | "total">> = ({ days, total }) => {
  const top = roundedUp(Math.max(0.01, ...days.map(({ spentUsd }) => spentUsd)));
  const bottom = PLOT.top + PLOT.height;
  // A small loss beside large payments must still show.
  const heightOf = (dollars: number): number => (dollars > 0 ? Math.max(2, (PLOT.height * dollars) / top) : 0);
  const [first, last, step] = [days[0]?.date, days.at(-1)?.date, 100 / days.length];
  return (
    <figure>
      <svg
        class="chart spending"
        height={bottom + 24}
        role="img"
        aria-label={`From ${first} to ${last} you spent ${usd(total.spentUsd)}, of which ${usd(total.lostUsd)} was lost`}
      >
        {[0, 0.5, 1].map((share) => (
          <line class="grid" x2="100%" y1={bottom - share * PLOT.height} y2={bottom - share * PLOT.height} />
        ))}
        {days.map(({ date, spentUsd, lostUsd }, index) => {
          const place = { x: percent((index + 0.12) * step), width: percent(0.76 * step) };
          return (
            spentUsd > 0 && (
              <g>
                <title>{`${date}: ${usd(spentUsd)} spent, ${usd(lostUsd)} lost`}</title>
                <rect class="spent" {...place} y={bottom - heightOf(spentUsd)} height={heightOf(spentUsd)} />
                {lostUsd > 0 && (
                  <rect class="bad" {...place} y={bottom - heightOf(lostUsd)} height={heightOf(lostUsd)} />
                )}
              </g>
            )
          );
        })}
        {[0.5, 1].map((share) => (
          <text class="tick-label" y={bottom - share * PLOT.height - 5}>
            {usd(top * share)}
          </text>
        ))}
        <text y={bottom + 18}>{first}</text>
        <text x="100%" y={bottom + 18} text-anchor="end">
          Today
        </text>
      </svg>
      <figcaption class="legend note">
        <span class="spent">Spent</span> <span class="bad">Of that, lost</span> <span>One bar a day, in UTC</span>
      </figcaption>
    </figure>
  );
};
