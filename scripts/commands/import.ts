import cliProgress from "cli-progress";
import { createReadStream, statSync } from "node:fs";
import { resolve } from "node:path";
import { Readable } from "node:stream";
import { importTooLarge, MAX_IMPORT_BYTES } from "../../api/intake/import/decode.ts";
import type { Output } from "../../sdk/src/rest/types.ts";
import type { DateOrder } from "../../api/intake/import/times.ts";
import type { Settings } from "../settings/settings.ts";
import { SetupError } from "../settings/setup-error.ts";
import { serverClient } from "./server-client.ts";

const TYPES = { csv: "text/csv", ndjson: "application/x-ndjson", json: "application/json" } as const;

export interface ImportOptions {
  url?: string;
  format?: keyof typeof TYPES;
  encoding?: string;
  dateOrder?: DateOrder;
  json?: boolean;
}

/** Streams a file to the server's import, and then has the weights recomputed. */
export async function runImport(settings: Settings, given: string, options: ImportOptions): Promise<void> {
  // npm runs a script in the project's folder, and notes where the user was.
  const file = resolve(process.env.INIT_CWD ?? "", given);
  const stats = statSync(file, { throwIfNoEntry: false });
  if (!stats?.isFile()) throw new SetupError(`${given} is not a file.`);
  if (stats.size > MAX_IMPORT_BYTES) throw new SetupError(importTooLarge().message);
  const api = serverClient(settings, options.url);

  const bar = new cliProgress.SingleBar(
    { format: "{bar} {percentage}% {stage}", noTTYOutput: true, notTTYSchedule: 5000 },
    cliProgress.Presets.shades_classic,
  );
  async function* counted(): AsyncGenerator<Buffer> {
    for await (const chunk of createReadStream(file) as AsyncIterable<Buffer>) {
      yield chunk;
      bar.increment(chunk.length);
    }
    bar.update({ stage: "storing" });
  }

  let result: Output<"importEvidence">;
  bar.start(stats.size, 0, { stage: "sending" });
  try {
    const format = options.format ?? (/\.(ndjson|jsonl|json)$/i.test(file) ? "ndjson" : "csv");
    const body = Readable.toWeb(Readable.from(counted(), { objectMode: false })) as ReadableStream;
    const query = { encoding: options.encoding, dateOrder: options.dateOrder };
    result = await api.importEvidence({ query, contentType: TYPES[format], body });
    bar.update({ stage: "weighing sources" });
    if (result.imported > 0) await api.recomputeWeights();
    bar.update({ stage: "done" });
  } finally {
    bar.stop();
  }

  const count = (number: number): string => number.toLocaleString("en-US");
  const { rows, imported, alreadyPresent, agents, sources, fromOwnSide } = result;
  const own = fromOwnSide ? ` ${count(fromOwnSide)} are from an agent's own side, and cannot raise its figures.` : "";
  const summary = `Imported ${count(imported)} of ${count(rows)} rows, about ${count(agents)} agents from ${count(sources)} sources. ${count(alreadyPresent)} were there already.${own}`;
  console.log(options.json ? JSON.stringify(result) : summary);
}
