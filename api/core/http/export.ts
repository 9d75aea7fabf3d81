import { stringify } from "csv-stringify/sync";
import { Content } from "./content.ts";

export const EXPORT_TYPES = { ndjson: "application/x-ndjson", csv: "text/csv" } as const;
export type ExportFormat = keyof typeof EXPORT_TYPES;

/** A cell that starts like a formula gets a leading apostrophe, so that a spreadsheet shows it and does not run it. */
const CSV = { escape_formulas: true, record_delimiter: "\r\n", quoted_match: /[\r\n]/ };

/** Streams pages of rows. The next is read when the client is ready for it. */
export async function exported<Row extends object>(
  pages: AsyncIterator<Row[], void>,
  format: ExportFormat,
  columns: (keyof Row & string)[],
): Promise<Content> {
  const textOf = (rows: Row[], header: boolean): string =>
    format === "csv"
      ? stringify(rows, { ...CSV, columns, header })
      : rows.map((row) => `${JSON.stringify(row)}\n`).join("");
  // The first page is read here, so that an early failure is still answered with a problem document.
  const first = await pages.next();
  const stream = new ReadableStream<Uint8Array>({
    start: (controller) => controller.enqueue(Buffer.from(textOf(first.value ?? [], true))),
    async pull(controller) {
      const next = await pages.next();
      if (next.done) controller.close();
      else controller.enqueue(Buffer.from(textOf(next.value, false)));
    },
  });
  return new Content(`${EXPORT_TYPES[format]}; charset=utf-8`, stream);
}
