import { hash, randomBytes } from "node:crypto";

/** A public id, such as `acct_3f9c…`. */
export function newId(prefix: string): string {
  return `${prefix}_${randomBytes(12).toString("hex")}`;
}

export function sha256(data: string | Uint8Array): string {
  return hash("sha256", data, "hex");
}

/** The key under which an agent or a source is stored: 128 bits of its id's hash, since an id may be 2 KB long. */
export function keyOf(id: string): string {
  return asUuid(sha256(id));
}

/** Hex digits in the form in which PostgreSQL returns a uuid. */
export function asUuid(hex: string): string {
  return `${hex.slice(0, 8)}-${hex.slice(8, 12)}-${hex.slice(12, 16)}-${hex.slice(16, 20)}-${hex.slice(20, 32)}`;
}
