import { z } from "zod";

/** The values that mean worst and best under a tag. Where less is better, `worst` is the larger. */
export interface TagScale {
  tag: string;
  worst: number;
  best: number;
}

const DEFAULT_SCALES: TagScale[] = ["", "starred"].map((tag) => ({ tag, worst: 0, best: 100 }));
const ENTRY = /^(.*)=\s*(?:off|(-?\d+(?:\.\d+)?)\s*\.\.\s*(-?\d+(?:\.\d+)?))$/;

/** Reads `uptime=90..100,responseTime=5000..0,starred=off` over the defaults. */
export const TagScales = z.string().transform((list, context): TagScale[] => {
  const scales = new Map(DEFAULT_SCALES.map((scale) => [scale.tag, scale]));
  for (const [index, entry] of list.split(",").entries()) {
    if (entry.trim() === "") continue;
    const [, name, worst, best] = ENTRY.exec(entry.trim()) ?? [];
    if (name === undefined || Number(worst) === Number(best)) {
      const message = `Entry ${index + 1} is not tag=worst..best with two different numbers, such as uptime=90..100, nor tag=off`;
      context.addIssue({ code: "custom", message });
    } else if (worst === undefined) scales.delete(name.trim());
    else scales.set(name.trim(), { tag: name.trim(), worst: Number(worst), best: Number(best) });
  }
  return [...scales.values()];
});

/** A feedback's rating from 0 to 1, or why it has none. A value out of range is not clamped: its scale is another. */
export function ratingOf(
  scales: TagScale[],
  { tag1, value, decimals }: { tag1: string; value: string; decimals: number },
): number | "unknown_tag" | "out_of_range" {
  const scale = scales.find(({ tag }) => tag === tag1);
  if (!scale) return "unknown_tag";
  const rating = (Number(`${value}e-${decimals}`) - scale.worst) / (scale.best - scale.worst);
  return rating >= 0 && rating <= 1 ? Math.abs(rating) : "out_of_range";
}
