// The names in a request. They are read in snake_case too, and one that is not known is pointed out and not refused.
import { z } from "@hono/zod-openapi";
import { closest } from "fastest-levenshtein";
import { isDeepStrictEqual } from "node:util";
import { isJsonObject } from "./fetch-json.ts";
import { brief, invalidField } from "./problem.ts";

const MAX_WARNINGS = 10;
const COMPARED_LENGTH = 64;

type Shape = Record<string, z.ZodType>;

/** The objects and lists that a schema takes, whatever is wrapped around them. */
interface Forms {
  shape: Shape | undefined;
  /** Whether it takes other names as well. */
  isOpen: boolean;
  item: z.ZodType | undefined;
}

export interface Naming {
  /** Further names for fields at the top. */
  aliases?: Record<string, string> | undefined;
  /** The request's other part, where a misplaced field may belong. */
  other: { part: string; schema: z.ZodType | undefined };
  warnings: string[];
}

const lettersOf = (name: string): string => name.slice(0, COMPARED_LENGTH).replaceAll("_", "").toLowerCase();

/** The name among `known` that this is the snake_case of. */
export function camelCaseOf(name: string, known: readonly string[]): string | undefined {
  if (!/^[a-z\d.]+(_[a-z\d]+)+$/i.test(name)) return undefined;
  return known.find((one) => lettersOf(one) === lettersOf(name));
}

/** Renames the input's fields in place, and adds a warning for each that the schema does not have. */
export function readNames(schema: z.ZodType | undefined, input: unknown, naming: Naming, path = ""): void {
  if (typeof input !== "object" || input === null) return;
  const { shape, isOpen, item } = schema ? formsOf(schema) : { shape: {}, isOpen: false, item: undefined };
  if (item && Array.isArray(input))
    for (const [index, inner] of input.entries()) readNames(item, inner, naming, `${path}${index}.`);
  if (!shape || !isJsonObject(input)) return;

  for (const name of Object.keys(input)) {
    if (Object.hasOwn(shape, name)) continue;
    const alias = path === "" && naming.aliases && Object.hasOwn(naming.aliases, name) && naming.aliases[name];
    const proper = alias || camelCaseOf(name, Object.keys(shape));
    if (!proper) {
      if (!isOpen) warn(naming, path, name, Object.keys(shape));
      continue;
    }
    if (Object.hasOwn(input, proper) && !areSame(shape[proper], input[name], input[proper]))
      throw invalidField(brief(path + proper), `It is also given as ${brief(name)}, with another value. Send one`);
    input[proper] = input[name];
    // A strict schema would refuse the other spelling.
    delete input[name];
  }
  for (const name in shape) readNames(shape[name], input[name], naming, `${path}${name}.`);
}

function areSame(schema: z.ZodType | undefined, ...[first, second]: unknown[]): boolean {
  const read = (value: unknown): unknown => schema?.safeParse(value).data ?? value;
  return isDeepStrictEqual(read(first), read(second));
}

function warn({ warnings, other }: Naming, path: string, name: string, known: string[]): void {
  if (warnings.length === MAX_WARNINGS) warnings.push("There are more unknown names than these.");
  if (warnings.length > MAX_WARNINGS) return;
  const elsewhere = path === "" && other.schema ? Object.keys(formsOf(other.schema).shape ?? {}) : [];
  const nearest = known.length > 0 && closest(lettersOf(name), known.map(lettersOf));
  const hint = elsewhere.some((one) => lettersOf(one) === lettersOf(name))
    ? `It belongs in the ${other.part}.`
    : nearest
      ? `The nearest known name is ${known.find((one) => lettersOf(one) === nearest)}.`
      : "This route takes none there.";
  warnings.push(`${brief(path + name).toWellFormed()} is not known, and was ignored. ${hint}`);
}

const knownForms = new WeakMap<z.ZodType, Forms>();

function formsOf(schema: z.ZodType): Forms {
  let forms = knownForms.get(schema);
  if (!forms) {
    const inner = unwrapped(schema);
    const objects = inner.filter((one) => one instanceof z.ZodObject);
    forms = {
      shape: objects.length > 0 ? (Object.assign({}, ...objects.map(({ shape }) => shape)) as Shape) : undefined,
      isOpen: objects.some(({ def }) => def.catchall !== undefined),
      item: inner.find((one) => one instanceof z.ZodArray)?.element as z.ZodType | undefined,
    };
    knownForms.set(schema, forms);
  }
  return forms;
}

function unwrapped(schema: z.core.$ZodType): z.core.$ZodType[] {
  if (schema instanceof z.ZodUnion) return schema.options.flatMap(unwrapped);
  if (schema instanceof z.ZodPipe) return unwrapped(schema.in instanceof z.ZodTransform ? schema.out : schema.in);
  const { innerType } = schema._zod.def as { innerType?: z.core.$ZodType };
  return innerType ? unwrapped(innerType) : [schema];
}
