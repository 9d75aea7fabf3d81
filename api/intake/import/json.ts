import { brief } from "../../core/index.ts";
import { badLine, fieldNamed, FIELDS, MAX_LINE_LENGTH, type RawRecord } from "./records.ts";

/** Reads objects that follow one another, as in NDJSON, or that stand in an array. */
export async function* readJson(text: AsyncIterable<string>): AsyncGenerator<RawRecord> {
  const splitter = new RowSplitter();
  for await (const chunk of text) for (const row of splitter.take(chunk)) yield recordOf(row);
  splitter.end();
}

interface Row {
  json: string;
  line: number;
  /** Its place in an array, from 1. A whole array may be on one line. */
  item: number | undefined;
}

/** Only finds where each row starts and ends. JSON.parse reads it, so that every layout gives the same values. */
class RowSplitter {
  #line = 1;
  #last = "";
  #place: "outside" | "array start" | "after row" | "after comma" = "outside";
  #items = 0;
  #row: Row | undefined;
  #depth = 0;
  #isInString = false;
  #isEscaped = false;

  *take(chunk: string): Generator<Row> {
    let start = 0;
    for (let index = 0; index < chunk.length; index++) {
      const char = chunk.charAt(index);
      if (char === "\r" || (char === "\n" && this.#last !== "\r")) this.#line++;
      this.#last = char;
      if (!this.#row) {
        this.#between(char);
        start = index;
      } else if (this.#closesRow(char)) {
        const row = this.#extend(this.#row, chunk.slice(start, index + 1));
        this.#row = undefined;
        yield row;
      }
    }
    if (this.#row) this.#extend(this.#row, chunk.slice(start));
  }

  end(): void {
    if (this.#row) throw badLine(this.#row, "It is not valid JSON: the object is not closed");
    if (this.#place !== "outside") throw badLine(this.#line, "The array is not closed, so the file may be cut off");
  }

  #between(char: string): void {
    const place = this.#place;
    // An old editor ends a file with Ctrl-Z.
    if (char.trim() === "" || char === "\x1a") return;
    if (char === "{" && place !== "after row") {
      this.#row = { json: "", line: this.#line, item: place === "outside" ? undefined : ++this.#items };
      this.#depth = 1;
      if (place !== "outside") this.#place = "after row";
    } else if (char === "[" && place === "outside") this.#place = "array start";
    else if (char === "," && place === "after row") this.#place = "after comma";
    else if (char === "]" && place !== "outside") this.#place = "outside";
    else {
      const expected = place === "after row" ? "a comma or the end of the array" : "one JSON object for each row";
      const at = { line: this.#line, item: place === "outside" ? undefined : this.#items + 1 };
      throw badLine(at, `Expected ${expected}, not ${JSON.stringify(char)}`);
    }
  }

  #closesRow(char: string): boolean {
    if (this.#isEscaped) this.#isEscaped = false;
    else if (char === '"') this.#isInString = !this.#isInString;
    else if (this.#isInString) this.#isEscaped = char === "\\";
    else if (char === "{") this.#depth++;
    else if (char === "}") return --this.#depth === 0;
    return false;
  }

  #extend(row: Row, text: string): Row {
    row.json += text;
    if (row.json.length > MAX_LINE_LENGTH)
      throw badLine(
        row,
        `The object is not closed within ${MAX_LINE_LENGTH} characters. Send one object for each row, alone or in one array`,
      );
    return row;
  }
}

function recordOf(row: Row): RawRecord {
  let value: object;
  try {
    value = JSON.parse(row.json) as object;
  } catch {
    throw badLine(row, "It is not valid JSON");
  }
  const record: RawRecord = { line: row.line, item: row.item, fields: {}, strayNames: [] };
  for (const [name, given] of Object.entries(value)) {
    const field = fieldNamed(name);
    if (field && field in record.fields) throw badLine(row, `It has ${field} twice`);
    if (field) record.fields[field] = given;
    else record.strayNames.push(name);
  }
  const [strayName] = record.strayNames;
  if (strayName !== undefined && Object.keys(record.fields).length === 0)
    throw badLine(
      row,
      `Expected a row with the fields ${FIELDS.join(", ")}. If the rows are under ${JSON.stringify(brief(strayName))}, send that array alone`,
    );
  return record;
}
