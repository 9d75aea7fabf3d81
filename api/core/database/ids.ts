import { hash, randomBytes } from "node:crypto";

/** A write asks for the same few keys many times. */
const RECENT_KEYS = 256;
const recentKeys = new Map<string, string>();

/** A public id, such as `acct_3f9c…`. */
export function newId(prefix: string): string {
  return `${prefix}_${randomBytes(12).toString("hex")}`;
}

export function sha256(data: string | Uint8Array): string {
  return hash("sha256", data, "hex");
}

/** The key under which an agent or a source is stored: 128 bits of its id's hash, since an id may be 2 KB long. */
export function keyOf(id: string): string {
  let key = recentKeys.get(id);
  if (key !== undefined) return key;
  if (recentKeys.size === RECENT_KEYS) recentKeys.clear();
  recentKeys.set(id, (key = asUuid(sha256(id))));
  return key;
}

/** Hex digits in the form in which PostgreSQL returns a uuid. */
export function asUuid(hex: string): string {
  return `${hex.slice(0, 8)}-${hex.slice(8, 12)}-${hex.slice(12, 16)}-${hex.slice(16, 20)}-${hex.slice(20, 32)}`;
}
