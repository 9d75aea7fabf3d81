import { gunzipSync } from "node:zlib";
import { unpadded } from "../../../core/index.ts";
import { MAX_FILE_BYTES, tooLarge, UnreadableError } from "./limits.ts";

export type Json = Record<string, unknown>;

export function isJsonObject(value: unknown): value is Json {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** A file's JSON object. Gzip and UTF-16 are told by their first bytes, since labels are often wrong. */
export function parseFile(bytes: Buffer): Json {
  if (bytes.length > MAX_FILE_BYTES) throw tooLarge();
  const plain = bytes[0] === 0x1f && bytes[1] === 0x8b ? unpacked(bytes) : bytes;
  const encoding = { fffe: "utf-16le", feff: "utf-16be" }[plain.toString("hex", 0, 2)] ?? "utf-8";
  const text = unpadded(new TextDecoder(encoding).decode(plain));
  if (text === "") throw new UnreadableError("The file is empty");
  if (text.startsWith("<")) throw new UnreadableError("The file is HTML or XML, not JSON");

  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    const place = /at position \d+/.exec((error as Error).message)?.[0];
    throw new UnreadableError(`The file is not valid JSON${place ? `, ${place}` : ""}`);
  }
  if (!isJsonObject(value)) throw new UnreadableError("The file is JSON, but not an object");
  return value;
}

function unpacked(bytes: Buffer): Buffer {
  try {
    return gunzipSync(bytes, { maxOutputLength: MAX_FILE_BYTES });
  } catch (error) {
    throw error instanceof RangeError
      ? tooLarge(" once its gzip is decompressed")
      : new UnreadableError("The file is broken gzip");
  }
}
