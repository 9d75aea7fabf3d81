import { hash, randomBytes } from "node:crypto";

/** A public id, such as `acct_3f9c…`. */
export function newId(prefix: string): string {
  return `${prefix}_${randomBytes(12).toString("hex")}`;
}

export function sha256(data: string | Uint8Array): string {
  return hash("sha256", data, "hex");
}
