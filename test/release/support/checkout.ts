import { globSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";

export const readJson = (...path: string[]) => JSON.parse(readFileSync(join(...path), "utf8"));
export const importFile = (...path: string[]) => import(pathToFileURL(join(...path)).href);

/** Finds an export of a checkout's server by its name, since files move between releases. */
export async function exportOf(checkout: string, name: string) {
  const declaration = new RegExp(`^export (async function|function|const) ${name}\\b`, "m");
  const files = globSync("{api,scripts}/**/*.ts", { cwd: checkout }).filter((file) =>
    declaration.test(readFileSync(join(checkout, file), "utf8")),
  );
  if (files.length !== 1) throw new Error(`Expected one export named ${name} in ${checkout}, found ${files.length}`);
  return (await importFile(checkout, files[0]))[name];
}
