import { brief, storable, unpadded } from "../../../core/index.ts";
import { isJsonObject, type Json } from "./parse.ts";

const MAX_WARNINGS = 50;
const MAX_ITEMS = 64;

/** Reads single values of a file leniently, and collects a warning for each that is not as it should be. */
export class FieldReader {
  readonly warnings: string[] = [];

  warn(field: string, message: string): void {
    if (this.warnings.length < MAX_WARNINGS) this.warnings.push(storable(`${brief(field)}: ${message}`));
  }

  /** A field under its own name, in another letter case, or under one of the names that people use for it. */
  find(file: Json, name: string, ...aliases: string[]): unknown {
    if (!isAbsent(file[name])) return file[name];
    const wanted = [name, ...aliases].map((alias) => alias.toLowerCase());
    const used = Object.keys(file).find((key) => wanted.includes(key.toLowerCase()) && !isAbsent(file[key]));
    if (used === undefined) return undefined;
    this.warn(used, `Read as ${name}, which is its name in the standard`);
    return file[used];
  }

  /** @param overlong Half a URL is worse than none, while half a description is of use. */
  text(field: string, value: unknown, maxLength: number, overlong: "cut" | "drop" = "cut"): string | null {
    if (isAbsent(value)) return null;
    if (typeof value !== "string") return this.unexpected(field, "text", value);
    const text = unpadded(value);
    if (text.length > maxLength) {
      this.warn(field, `It has over ${maxLength} characters, and is ${overlong === "cut" ? "cut" : "left out"}`);
      if (overlong === "drop") return null;
    }
    return storable(text, maxLength) || null;
  }

  flag(field: string, value: unknown): boolean | null {
    if (isAbsent(value)) return null;
    if (typeof value === "boolean") return value;
    this.unexpected(field, "true or false", value);
    return value === "true" ? true : value === "false" ? false : null;
  }

  /** A single item where a list belongs is read as a list of one. */
  list<Item>(field: string, value: unknown, read: (field: string, item: unknown) => Item | null): Item[] {
    if (isAbsent(value)) return [];
    if (!Array.isArray(value)) {
      this.unexpected(field, "a list", value);
      // One warning for the field is enough.
      const warned = this.warnings.length;
      const item = read(field, value);
      this.warnings.length = warned;
      return item === null ? [] : [item];
    }
    if (value.length > MAX_ITEMS) this.warn(field, `Only the first ${MAX_ITEMS} items are read`);
    return value.slice(0, MAX_ITEMS).flatMap((item, index) => read(`${field}[${index}]`, item) ?? []);
  }

  words(field: string, value: unknown): string[] {
    return this.list(field, value, (place, item) => this.text(place, item, 128));
  }

  unexpected(field: string, expected: string, value: unknown): null {
    const found = Array.isArray(value) ? "a list" : isJsonObject(value) ? "an object" : brief(JSON.stringify(value));
    this.warn(field, `Expected ${expected}, not ${found}`);
    return null;
  }
}

export function isAbsent(value: unknown): value is null | undefined {
  return value === undefined || value === null;
}
