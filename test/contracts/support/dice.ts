import { createHash } from "node:crypto";

/** Random choices that one seed always repeats. */
export function seededDice(seed: number | string) {
  let throws = 0;
  const fraction = () => createHash("sha256").update(`${seed}/${throws++}`).digest().readUInt32BE() / 2 ** 32;
  const between = (low: number, high: number) => low + Math.floor(fraction() * (high - low + 1));
  const pick = <Item>(items: readonly Item[]) => items[between(0, items.length - 1)];
  return {
    between,
    pick,
    chance: (probability: number) => fraction() < probability,
    weighted: <Item>(entries: readonly (readonly [number, Item])[]) =>
      pick(entries.flatMap(([weight, item]) => Array<Item>(weight).fill(item))),
  };
}
