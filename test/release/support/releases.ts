import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

export const FIXTURES = join(import.meta.dirname, "..");

/** Every pinned release. `read` gives a new copy of one of its fixtures. */
export const releases = readdirSync(FIXTURES)
  .filter((name) => /^\d+\.\d+\.\d+/.test(name))
  .map((name) => ({
    name,
    read: (fixture: string) => JSON.parse(readFileSync(join(FIXTURES, name, `${fixture}.generated.json`), "utf8")),
  }));

if (releases.length === 0) throw new Error(`No release is pinned in ${FIXTURES}`);

/** A copy of `value` after `edit`. */
export function edited(value, edit) {
  const copy = structuredClone(value);
  edit(copy);
  return copy;
}
