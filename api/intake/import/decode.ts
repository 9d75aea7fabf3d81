import { invalidField, Problem } from "../../core/index.ts";
import { badLine } from "./records.ts";

export const MAX_IMPORT_BYTES = 1024 ** 3;
const SNIFF_BYTES = 4;

const OTHER_FORMATS: [signature: string, name: string][] = [
  ["504b0304", "a spreadsheet or zip archive. Save it as CSV"],
  ["d0cf11e0", "an old Excel workbook. Save it as CSV"],
  ["1f8b", "gzip. Unpack it first"],
];

/** A file's text, piece by piece. A byte-order mark wins over a declared encoding, and UTF-8 is the default. */
export class FileText implements AsyncIterable<string> {
  /** Set once bytes have come that the encoding does not allow. They are read as U+FFFD. */
  invalidIn: string | undefined;
  readonly #bytes: AsyncIterable<Uint8Array>;
  readonly #declared: string | undefined;

  constructor(bytes: AsyncIterable<Uint8Array>, declared: string | undefined) {
    this.#bytes = bytes;
    this.#declared = declared;
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<string> {
    let decode: ((bytes?: Uint8Array) => string) | undefined;
    let start = Buffer.alloc(0);
    let size = 0;
    for await (const chunk of this.#bytes) {
      size += chunk.length;
      if (size > MAX_IMPORT_BYTES) throw importTooLarge();
      if (decode) yield decode(chunk);
      else if ((start = Buffer.concat([start, chunk])).length >= SNIFF_BYTES)
        yield (decode = this.#decoderFor(start))(start);
    }
    if (!decode) yield (decode = this.#decoderFor(start))(start);
    yield decode();
  }

  #decoderFor(start: Buffer): (bytes?: Uint8Array) => string {
    const hex = start.subarray(0, SNIFF_BYTES).toString("hex");
    for (const [signature, name] of OTHER_FORMATS)
      if (hex.startsWith(signature)) throw badLine(1, `This file is ${name}`);
    const encoding = markedEncoding(hex) ?? this.#declared ?? "utf-8";
    let lenient: TextDecoder;
    try {
      lenient = new TextDecoder(encoding);
    } catch {
      throw invalidField("encoding", `${encoding} is not known. Try utf-8, utf-16le or windows-1252.`);
    }
    // The lenient one lets the reader reach the bad line and name it. The strict one tells it from a real U+FFFD.
    const strict = new TextDecoder(encoding, { fatal: true });
    return (bytes) => {
      try {
        if (this.invalidIn === undefined) strict.decode(bytes, { stream: bytes !== undefined });
      } catch {
        this.invalidIn = lenient.encoding;
      }
      return lenient.decode(bytes, { stream: bytes !== undefined });
    };
  }
}

export function importTooLarge(): Problem {
  return new Problem(413, "body_too_large", "An import has at most 1 GB. Send it in parts. Nothing was imported.");
}

function markedEncoding(hex: string): string | undefined {
  if (hex.startsWith("fffe0000") || hex.startsWith("0000feff"))
    throw badLine(1, "This file is UTF-32. Save it as UTF-8");
  if (hex.startsWith("efbbbf")) return "utf-8";
  // With no mark, UTF-16 still shows: a header starts with letters whose other byte is zero.
  if (hex.startsWith("fffe") || /^..00..00/.test(hex)) return "utf-16le";
  return hex.startsWith("feff") || /^00..00../.test(hex) ? "utf-16be" : undefined;
}
