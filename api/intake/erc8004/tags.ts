import { z } from "zod";

/** The values that mean worst and best under a tag. Where less is better, `worst` is the larger. */
export interface TagScale {
  tag: string;
  worst: number;
  best: number;
}

/** The empty tag, and those of the standard's examples that have a range, with their highest values. */
const STANDARD = new Map(Object.entries({ "": 100, starred: 100, successRate: 100, uptime: 100, reachable: 1 }));
const DEFAULT_SCALES: TagScale[] = [...STANDARD].map(([tag, best]) => ({ tag, worst: 0, best }));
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

/** A feedback's rating from 0 to 1, or why it has none. A value that the tag cannot have is on some other scale. */
export function ratingOf(
  scales: TagScale[],
  { tag1, value, decimals }: { tag1: string; value: string; decimals: number },
): number | "unknown_tag" | "out_of_range" {
  const scale = scales.find(({ tag }) => tag === tag1);
  if (!scale) return "unknown_tag";
  const given = Number(`${value}e-${decimals}`);
  const { lowest, highest } = possibleUnder(scale);
  if (given < lowest || given > highest) return "out_of_range";
  return Math.min(1, Math.max(0, (given - scale.worst) / (scale.best - scale.worst)));
}

/** A scale may cover only the part that matters. Leaving out what is worse than its worst would flatter an agent. */
function possibleUnder({ tag, worst, best }: TagScale): { lowest: number; highest: number } {
  const top = STANDARD.get(tag) ?? (worst > best ? Infinity : best);
  return { lowest: Math.min(0, worst, best), highest: Math.max(top, worst, best) };
}

/** The standard has no word for success, so the upper half of a scale stands for it. */
export function isSuccess(rating: number): boolean {
  return rating >= 0.5;
}
