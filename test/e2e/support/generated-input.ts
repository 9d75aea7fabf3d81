import * as fc from "fast-check";
import { asParsed, cursorOf, cursorsHolding, EXTREME_NUMBERS } from "../../support/extreme-numbers.ts";

// No text here is a URL. The fields that take one get it from `known`, so that nothing leaves the tests' own servers.
const AWKWARD_TEXT = [
  ...[
    "",
    " ",
    ".",
    "..",
    "%",
    "%00",
    "\\",
    "'; drop table agent; --",
    "<script>",
    "=1+1",
    "a\r\nb",
    "a\0b",
    "\ud800",
    "__proto__",
    "constructor",
  ],
  ...[
    "😀".repeat(150),
    "ﷺ".repeat(64),
    "İ".repeat(64),
    "did:",
    "did:a:%",
    "0x",
    "-1",
    "1e400",
    "NaN",
    "9".repeat(80),
    "a".repeat(5000),
  ],
  ...["0000-01-01T00:00:00Z", "1970-01-01T00:00:00+23:59", "9999-12-31T23:59:59-23:59", "2026-02-30T00:00:00Z"],
];
const AWKWARD_NUMBERS = [0, -1, 0.5, 2 ** 32, 2 ** 48, 2 ** 63, ...EXTREME_NUMBERS];
const nested = (depth) => (depth === 0 ? 1 : { a: nested(depth - 1) });
const awkward = fc.constantFrom(
  ...AWKWARD_TEXT,
  ...AWKWARD_NUMBERS,
  null,
  undefined,
  true,
  [],
  [null],
  [[]],
  {},
  nested(20),
  nested(40),
);

const cursors = fc
  .oneof(
    fc.constantFrom(...AWKWARD_NUMBERS, ...AWKWARD_TEXT.slice(0, 14)),
    fc.array(fc.constantFrom(...AWKWARD_NUMBERS, 1, 50, "a", "00000000-0000-0000-0000-000000000000"), { maxLength: 3 }),
  )
  .map(cursorOf);

/** How many inputs are made around one number, since most are refused for another of their fields. */
const SURROUNDINGS = 8;

/** Makes input from the OpenAPI document's schemas. `known` gives, by a field's name, values that lead somewhere. */
export class InputMaker {
  #schemas;
  #known;

  constructor(document, known) {
    this.#schemas = document.components.schemas;
    this.#known = known;
  }

  resolve(schema) {
    return schema.$ref ? this.#schemas[schema.$ref.split("/").pop()] : schema;
  }

  /** Values that fit the schema. */
  valid(given, name = "") {
    const schema = this.resolve(given);
    const known = this.#known(name)?.filter((value) => !schema.enum || schema.enum.includes(value));
    if (name === "cursor") return cursors;
    if (!known?.length) return this.#fitting(schema, name);
    return fc.oneof(
      { arbitrary: fc.constantFrom(...known), weight: 6 },
      { arbitrary: this.#fitting(schema, name), weight: 1 },
    );
  }

  #fitting(schema, name) {
    if (schema.anyOf) return fc.oneof(...schema.anyOf.map((option) => this.valid(option, name)));
    if (schema.enum) return fc.constantFrom(...schema.enum);
    if (Array.isArray(schema.type))
      return fc.oneof(...schema.type.map((type) => this.#fitting({ ...schema, type }, name)));
    const { minimum: min = -1e15, maximum: max = 1e15, minItems: minLength = 0 } = schema;
    switch (schema.type) {
      case "null":
        return fc.constant(null);
      case "boolean":
        return fc.boolean();
      case "integer":
        return fc.oneof(
          fc.constantFrom(min, max),
          fc.integer({ min: Math.max(min, -100), max: Math.min(max, Math.max(min, 0) + 10) }),
        );
      case "number":
        return fc.oneof(
          fc.constantFrom(
            min,
            max,
            ...EXTREME_NUMBERS.filter((number) => asParsed(number) >= min && asParsed(number) <= max),
          ),
          fc.double({ min, max, noNaN: true }),
        );
      case "string":
        return text(schema);
      case "array":
        return fc.array(this.valid(schema.items, name), {
          minLength,
          maxLength: Math.min(schema.maxItems, minLength + 2),
        });
      default:
        return schema.properties
          ? this.#object(schema)
          : fc.dictionary(fc.string(), fc.jsonValue({ maxDepth: 2 }), { maxKeys: 3 });
    }
  }

  #object({ properties, required = [] }) {
    const fields = Object.entries(properties).map(([name, field]) => {
      const values = this.valid(field, name);
      return [
        name,
        required.includes(name) ? values : fc.oneof(fc.constant(undefined), fc.constant(undefined), values),
      ];
    });
    return fc.record(Object.fromEntries(fields), { noNullPrototype: true });
  }

  /** Values that fit but for one place. */
  spoiled(schema) {
    return fc.tuple(this.valid(schema), fc.nat(), awkward).map(([value, pick, wrong]) => {
      const places = this.placesIn(schema);
      return withValueAt(value, places[pick % places.length].path, wrong);
    });
  }

  /** Every field at any depth, with its schema. */
  placesIn(given, path = []) {
    const schema = this.resolve(given);
    return [
      ...(path.length > 0 ? [{ path, schema }] : []),
      ...Object.entries(schema.properties ?? {}).flatMap(([name, field]) => this.placesIn(field, [...path, name])),
      ...(schema.items ? this.placesIn(schema.items, [...path, 0]) : []),
      ...(schema.anyOf ?? []).flatMap((option) => this.placesIn(option, path)),
    ];
  }

  /** For each place that can hold a number and each extreme one, several inputs that have it there and otherwise fit. */
  async withExtremeNumbers(schema, seed) {
    const fitting = await fc.sample(this.valid(schema), { seed, numRuns: 100 });
    const cases = this.placesIn(schema).flatMap(({ path, schema: field }) =>
      EXTREME_NUMBERS.flatMap((number) => valuesHolding(number, field, path.at(-1))).map((value) => ({ path, value })),
    );
    return cases.map(({ path, value }, index) => ({
      path,
      inputs: Array.from({ length: SURROUNDINGS }, (_, turn) =>
        withValueAt(fitting[(index * SURROUNDINGS + turn) % fitting.length], path, value),
      ),
    }));
  }

  /** For each stated limit, a value just past it. */
  async pastLimits(schema, seed) {
    const one = async (arbitrary) => (await fc.sample(arbitrary, { seed, numRuns: 1 }))[0];
    const [fitting, cases] = [await one(this.valid(schema)), []];
    for (const { path, schema: field } of this.placesIn(schema)) {
      const beyond = [
        field.maxLength && "a".repeat(field.maxLength + 1),
        field.maxItems && Array(field.maxItems + 1).fill(await one(this.valid(field.items))),
        field.maximum + 1,
        field.minimum - 1,
      ];
      for (const value of beyond)
        if (value || value === 0) cases.push({ path, input: withValueAt(fitting, path, value) });
    }
    return cases;
  }
}

function valuesHolding(number, { type, properties }, name) {
  const types = [type].flat();
  if (name === "cursor") return cursorsHolding(number);
  if (types.includes("number") || types.includes("integer")) return [number];
  return types.includes("object") && !properties ? [{ maximum: number, nested: [{ number }] }] : [];
}

function text({ format, pattern, minLength = 0, maxLength = 400 }) {
  if (format === "date-time")
    return fc
      .date({ min: new Date(0), max: new Date("2040-01-01"), noInvalidDate: true })
      .map((date) => date.toISOString());
  if (format === "email") return fc.emailAddress();
  // fast-check cannot follow a look-ahead.
  if (pattern) return pattern.includes("(?=") ? fc.domain() : fc.stringMatching(new RegExp(pattern));
  const lengths = { minLength, maxLength: Math.min(maxLength, 40) };
  return fc.oneof(
    fc.stringMatching(/^[a-z]{1,12}$/),
    fc.string({ unit: "grapheme", ...lengths }),
    fc.constantFrom("a", "界").map((letter) => letter.repeat(Math.min(maxLength, 600))),
  );
}

function withValueAt(value, [step, ...rest], wanted) {
  if (step === undefined) return wanted;
  const copy = typeof step === "number" ? [] : { ...(typeof value === "object" && value) };
  return Object.assign(copy, { [step]: withValueAt(value?.[step], rest, wanted) });
}
