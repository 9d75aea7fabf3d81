// Compares JSON Schemas by what a program may rely on: all that it could send is still taken, and all that it could
// read is still given. `parameters` and `returns` extend them to functions.
import { isDeepStrictEqual } from "node:util";
import { gone } from "../support/contains.ts";

const LOWER_LIMITS = ["minimum", "exclusiveMinimum", "minLength", "minItems", "minProperties"];
const UPPER_LIMITS = ["maximum", "exclusiveMaximum", "maxLength", "maxItems", "maxProperties"];
const STRUCTURE = ["type", "enum", "properties", "required", "items", "additionalProperties", "parameters", "returns"];
const UNDERSTOOD = [...LOWER_LIMITS, ...UPPER_LIMITS, ...STRUCTURE, "default"];

/** The cases that a schema allows, each with one type at most. `named` has the targets of `$ref`. */
function casesOf({ $ref, allOf, anyOf, oneOf, ...own }, named) {
  if (allOf) return casesOf([...allOf, own].map((part) => resolved(part, named)).reduce(merged), named);
  if ($ref) return casesOf(resolved({ $ref, ...own }, named), named);
  if (anyOf ?? oneOf) return (anyOf ?? oneOf).flatMap((option) => casesOf(merged(own, option), named));
  const { const: only, ...rest } = own;
  return [own.type]
    .flat()
    .map((type) => (type === "null" ? { type } : { ...rest, type, ...(only !== undefined && { enum: [only] }) }));
}

const resolved = ({ $ref, ...own }, named) => ($ref ? merged(named[$ref.split("/").pop()], own) : own);

function merged(a, b) {
  const both = { ...a, ...b };
  if (a.properties && b.properties) both.properties = { ...a.properties, ...b.properties };
  if (a.required && b.required) both.required = [...a.required, ...b.required];
  return both;
}

const fits = (inner, outer) =>
  outer.type === undefined || inner.type === outer.type || (inner.type === "integer" && outer.type === "number");
const fewest = (lists) => lists.toSorted((a, b) => a.length - b.length)[0];

/** Gives `sent` and `read`, which list the breaks in a schema of what a program sends, or reads. */
export function schemaComparison(releasedNamed = {}, currentNamed = {}) {
  function sent(released, now, at) {
    const cases = casesOf(now, currentNamed);
    return casesOf(released, releasedNamed).flatMap(
      (was) =>
        fewest(
          cases.filter((is) => fits(was, is)).map((is) => [...narrowed(was, is, at), ...sentParts(was, is, at)]),
        ) ?? [`${at} no longer takes ${was.type ?? "every type"}`],
    );
  }

  function sentParts(was, is, at) {
    if (is.type === undefined) return [];
    const isOpen = ({ additionalProperties }) => additionalProperties !== false;
    return [
      ...(is.required ?? []).filter((name) => !was.required?.includes(name)).map((name) => `${at}.${name} is required`),
      ...(isOpen(was) && !isOpen(is) ? [`${at} refuses unknown fields`] : []),
      ...parts(was, is, at, sent, read),
    ];
  }

  function read(released, now, at) {
    const [before, cases] = [casesOf(released, releasedNamed), casesOf(now, currentNamed)];
    const surprises = cases.filter((is) => !before.some((was) => fits(is, was)));
    if (surprises.length > 0) return surprises.map(({ type }) => `${at} may be ${type ?? "anything"}`);
    return before
      .filter(({ type }) => type !== undefined && type !== "null" && type !== "undefined")
      .flatMap(
        (was) =>
          fewest(cases.filter((is) => fits(is, was)).map((is) => readParts(was, is, at))) ?? [
            `${at} is never ${was.type}`,
          ],
      );
  }

  function readParts(was, is, at) {
    const optional = (was.required ?? []).filter((name) => is.properties?.[name] && !is.required?.includes(name));
    return [
      ...lostValues(was, is, at),
      ...(was.format && was.format !== is.format ? [`${at} is no ${was.format} any more`] : []),
      ...optional.map((name) => `${at}.${name} may be missing`),
      ...parts(was, is, at, read, sent),
    ];
  }

  /** A function's arguments travel against its result. */
  function parts(was, is, at, along, against) {
    const inner = (keyword, place, compare) =>
      typeof was[keyword] === "object" && typeof is[keyword] === "object"
        ? compare(was[keyword], is[keyword], at + place)
        : [];
    return [
      ...Object.entries(was.properties ?? {}).flatMap(([name, field]) =>
        is.properties?.[name] ? along(field, is.properties[name], `${at}.${name}`) : [`${at}.${name} is gone`],
      ),
      ...inner("items", "[]", along),
      ...inner("additionalProperties", ".*", along),
      ...inner("parameters", "()", against),
      ...inner("returns", " result", along),
    ];
  }

  return { sent, read };
}

const lostValues = (was, is, at) => (was.enum && is.enum ? gone(`${at} value`, was.enum, is.enum) : []);

function narrowed(was, is, at) {
  const changed = [
    ...LOWER_LIMITS.filter((limit) => is[limit] > (was[limit] ?? -Infinity)),
    ...UPPER_LIMITS.filter((limit) => is[limit] < (was[limit] ?? Infinity)),
    ...(is.enum && !was.enum ? ["enum"] : []),
    ...("default" in was && !isDeepStrictEqual(was.default, is.default) ? ["default"] : []),
    // Whether one pattern takes all that another does cannot be told here, so any other keyword must stay or go.
    ...Object.keys(is).filter((key) => !UNDERSTOOD.includes(key) && !isDeepStrictEqual(was[key], is[key])),
  ];
  return [
    ...lostValues(was, is, at),
    ...changed.map((key) => `${at} has ${key} ${JSON.stringify(is[key])}, and had ${JSON.stringify(was[key])}`),
  ];
}
