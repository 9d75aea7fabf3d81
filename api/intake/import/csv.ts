import { Readable } from "node:stream";
import { CsvError, type Options, parse } from "csv-parse";
import { parse as parseWhole } from "csv-parse/sync";
import { brief } from "../../core/index.ts";
import { KINDS } from "../../trust/index.ts";
import { badLine, type Field, fieldNamed, FIELDS, MAX_LINE_LENGTH, type RawRecord } from "./records.ts";

const DELIMITERS = [",", ";", "\t", "|"];
const HEADER_WITHIN_LINES = 30;
const REQUIRED: Field[] = ["source", "agentId", "kind"];
const LINE_END = /\r\n|\n|\r/g;

const DIALECT: Options = {
  record_delimiter: ["\r\n", "\n", "\r"],
  relax_column_count: true,
  relax_quotes: true,
  ltrim: true,
  max_record_size: MAX_LINE_LENGTH,
};

interface Header {
  line: number;
  /** Where it starts in the text. */
  offset: number;
  delimiter: string;
  names: string[];
}

/** Reads CSV as people save it: with any usual delimiter, a title above the header, and empty rows. */
export async function* readCsv(text: AsyncIterable<string>): AsyncGenerator<RawRecord> {
  const chunks = text[Symbol.asyncIterator]();
  let start = "";
  while (start.length < MAX_LINE_LENGTH && (start.match(LINE_END)?.length ?? 0) <= HEADER_WITHIN_LINES) {
    const next = await chunks.next();
    if (next.done) break;
    start += next.value;
  }
  const header = findHeader(start);
  async function* rest(): AsyncGenerator<string> {
    yield start.slice(header.offset);
    yield* { [Symbol.asyncIterator]: () => chunks };
  }

  const columns = header.names.map(fieldNamed);
  const strayNames = header.names.filter((name, index) => name.trim() !== "" && columns[index] === undefined);
  const unnamed = header.names.flatMap((name, index) => (name.trim() === "" ? index : []));
  // The parser's own count takes CRLF inside quotes for two lines.
  let nextLine = header.line;
  const parser = parse({
    ...DIALECT,
    delimiter: header.delimiter,
    on_record: (cells: string[]) => {
      const line = nextLine;
      nextLine += cells.reduce((count, cell) => count + (cell.match(LINE_END)?.length ?? 0), 1);
      return { line, cells } as unknown as string[];
    },
  });
  const feed = Readable.from(rest()).on("error", (error) => parser.destroy(error));
  try {
    for await (const { line, cells } of feed.pipe(parser) as AsyncIterable<{ line: number; cells: string[] }>) {
      // Files that were joined repeat the header, and an old editor ends one with Ctrl-Z.
      const isHeader = columns.every((field, index) => field === undefined || fieldNamed(cells[index] ?? "") === field);
      if (isHeader || cells.every((cell) => ["", "\x1a"].includes(cell.trim()))) continue;
      if (swallowsRows(cells, header.delimiter))
        throw badLine(
          line,
          "A quote opens here and closes in a later row, which would make them one. Write a quote inside a value twice, and put the value in quotes. If a value really holds such lines, send NDJSON",
        );
      if (cells.slice(columns.length).some((cell) => cell.trim() !== "")) {
        throw badLine(
          line,
          `It has more cells than the header's ${columns.length}. Put a value that holds ${JSON.stringify(header.delimiter)} in double quotes`,
        );
      }
      const fields: RawRecord["fields"] = {};
      for (const [index, field] of columns.entries()) if (field) fields[field] = cells[index] ?? "";
      yield { line, fields, strayNames, unnamedColumn: unnamed.find((index) => cells[index]?.trim()) };
    }
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const isUnclosed = ["CSV_QUOTE_NOT_CLOSED", "CSV_MAX_RECORD_SIZE"].includes(error.code);
    throw badLine(
      nextLine,
      isUnclosed
        ? `A quote is not closed, or the row has over ${MAX_LINE_LENGTH} characters`
        : `It is not valid CSV (${error.code})`,
    );
  } finally {
    feed.destroy();
  }
}

/** A stray quote can pair with another further down, and even be valid CSV. Several of its lines then look like rows. */
function swallowsRows(cells: string[], delimiter: string): boolean {
  if (!cells.some((cell) => /[\r\n]/.test(cell))) return false;
  const isKind = (part: string): boolean =>
    (KINDS as readonly string[]).includes(part.replace(/["\s]/g, "").toLowerCase());
  const lines = cells
    .join(delimiter)
    .split(LINE_END)
    .map((line) => line.split(delimiter));
  return lines.filter((parts) => parts.length >= REQUIRED.length && parts.some(isKind)).length > 1;
}

function findHeader(text: string): Header {
  const lines = text.split(/(?<=\n|\r(?!\n))/, HEADER_WITHIN_LINES);
  let closest: { line: number; missing: Field[] } | undefined;
  let offset = 0;
  for (const [index, line] of lines.entries()) {
    for (const delimiter of DELIMITERS) {
      const names = cellsOf(line, delimiter);
      const fields = names.flatMap((name) => fieldNamed(name) ?? []);
      const missing = REQUIRED.filter((field) => !fields.includes(field));
      const repeated = fields.find((field, place) => fields.indexOf(field) !== place);
      if (missing.length === 0 && repeated) throw badLine(index + 1, `The header has ${repeated} twice`);
      if (missing.length === 0) return { line: index + 1, offset, delimiter, names };
      if (fields.length >= 2) closest ??= { line: index + 1, missing };
    }
    offset += line.length;
  }
  if (closest) throw badLine(closest.line, `The header has no column for ${closest.missing.join(" or ")}`);
  const found =
    text.trim() === "" ? "The file is empty" : `It starts with ${JSON.stringify(brief(lines[0]?.trim() ?? ""))}`;
  throw badLine(1, `Expected a header with the columns ${FIELDS.join(", ")}. ${found}`);
}

function cellsOf(line: string, delimiter: string): string[] {
  try {
    return parseWhole(line, { ...DIALECT, delimiter })[0] ?? [];
  } catch {
    return [];
  }
}
