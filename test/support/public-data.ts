import { readFileSync } from "node:fs";
import { join } from "node:path";

const folder = process.env.PUBLIC_DATA_DIR;

/** A test that needs the public data sets, and is reported as skipped without them. */
export const itWithPublicData = folder ? it : it.skip;
const publicDataPath = (name: string) => join(folder, name);
export const publicData = (name: string) => readFileSync(publicDataPath(name), "utf8");
