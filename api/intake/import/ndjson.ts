import { badLine, fieldNamed, MAX_LINE_LENGTH, type RawRecord } from "./records.ts";

export async function* readNdjson(text: AsyncIterable<string>): AsyncGenerator<RawRecord> {
  let [line, unfinished] = [0, ""];
  for await (const chunk of text) {
    // A CR at the very end may be half of a CRLF.
    const lines = (unfinished + chunk).split(/\r\n|\n|\r(?!$)/);
    unfinished = lines.pop() ?? "";
    for (const json of lines) yield* recordOf(json, ++line);
    if (unfinished.length > MAX_LINE_LENGTH)
      throw badLine(line + 1, `It has over ${MAX_LINE_LENGTH} characters. NDJSON has one object on each line`);
  }
  yield* recordOf(unfinished, line + 1);
}

function recordOf(json: string, line: number): RawRecord[] {
  if (json.trim() === "") return [];
  let value: unknown;
  try {
    value = JSON.parse(json.trim());
  } catch {
    throw badLine(line, "It is not valid JSON. NDJSON has one whole object on each line");
  }
  if (typeof value !== "object" || value === null || Array.isArray(value))
    throw badLine(line, "Expected one JSON object");

  const record: RawRecord = { line, fields: {}, strayName: undefined };
  for (const [name, given] of Object.entries(value)) {
    const field = fieldNamed(name);
    if (field && field in record.fields) throw badLine(line, `It has ${field} twice`);
    if (field) record.fields[field] = given;
    else record.strayName ??= name;
  }
  return [record];
}
