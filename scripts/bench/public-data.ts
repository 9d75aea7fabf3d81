import { readFileSync } from "node:fs";
import { join } from "node:path";
import { errorSummary } from "../../api/core/log.ts";
import { SetupError } from "../settings/setup-error.ts";

/** Reads a data set that is not part of the project, and so may be absent or not what is expected. */
export function readPublicData<Data>(name: string, parse: (text: string) => Data): Data {
  const folder = process.env.PUBLIC_DATA_DIR;
  if (!folder)
    throw new SetupError(
      `PUBLIC_DATA_DIR: Not set. It names the folder with ${name}: see docs/reference/benchmarks.md.`,
    );
  try {
    return parse(readFileSync(join(folder, name), "utf8"));
  } catch (error) {
    const cause = errorSummary(error).replace(/\s+/g, " ").slice(0, 300);
    throw new SetupError(`PUBLIC_DATA_DIR: Cannot read ${name} (${cause}).`);
  }
}
