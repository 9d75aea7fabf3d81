export interface Schema {
  $ref?: string;
  type?: string | string[];
  description?: string | undefined;
  enum?: unknown[];
  example?: unknown;
  default?: unknown;
  minimum?: number;
  format?: string;
  items?: Schema;
  properties?: Record<string, Schema>;
  additionalProperties?: Schema | boolean;
  required?: string[];
  anyOf?: Schema[];
  oneOf?: Schema[];
  allOf?: Schema[];
}

export type Schemas = Record<string, Schema>;

export function resolved(schema: Schema, schemas: Schemas): Schema {
  if (schema.$ref) return resolved(schemas[nameIn(schema.$ref)] ?? {}, schemas);
  const parts = schema.allOf?.map((part) => resolved(part, schemas));
  if (!parts) return schema;
  const properties = Object.assign({}, ...parts.map((part) => part.properties)) as Schemas;
  return { ...parts[0], properties, required: parts.flatMap((part) => part.required ?? []) };
}

/** Its own, or that of the type that it names. */
export function descriptionOf(schema: Schema, schemas: Schemas): string | undefined {
  const inner = schema.$ref ? [schemas[nameIn(schema.$ref)] ?? {}] : (schema.allOf ?? []).toReversed();
  return schema.description ?? inner.map((part) => descriptionOf(part, schemas)).find(Boolean);
}

export interface FieldRow {
  /** With the names of the fields that it is inside. */
  name: string;
  isRequired: boolean;
  schema: Schema;
}

/** With the fields inside them, except those of a named type, which has a table of its own. */
export function fieldsOf({ properties = {}, required = [] }: Schema, prefix = ""): FieldRow[] {
  const inside = (schema: Schema, name: string): FieldRow[] => [
    ...fieldsOf(schema, `${name}.`),
    ...(schema.items ? inside(schema.items, `${name}[]`) : []),
    ...[schema.allOf, schema.anyOf, schema.oneOf].flatMap((parts = []) => parts.flatMap((part) => inside(part, name))),
  ];
  return Object.entries(properties).flatMap(([name, schema]) => [
    { name: prefix + name, isRequired: required.includes(name), schema },
    ...inside(schema, prefix + name),
  ]);
}

const nameIn = (ref: string): string => ref.slice(ref.lastIndexOf("/") + 1);

/** A type in one line, as TypeScript would write it. */
export function typeText(schema: Schema): string {
  if (schema.$ref) return nameIn(schema.$ref);
  const choices = schema.anyOf ?? schema.oneOf;
  if (choices) return choices.map(typeText).join(" | ");
  if (schema.allOf?.[0]) return typeText(schema.allOf[0]);
  if (schema.enum) return schema.enum.map((value) => JSON.stringify(value)).join(" | ");
  if (schema.items) return `list of ${typeText(schema.items)}`;
  return [schema.type ?? "any"].flat().join(" | ");
}

/** A value to start from, with only the fields that are required. */
export function sampleOf(given: Schema, schemas: Schemas): unknown {
  const schema = resolved(given, schemas);
  const stated = schema.example ?? schema.default ?? schema.enum?.[0];
  const choice = (schema.anyOf ?? schema.oneOf)?.[0];
  if (stated !== undefined) return stated;
  if (choice) return sampleOf(choice, schemas);
  if (schema.items) return [sampleOf(schema.items, schemas)];
  const type = [schema.type].flat()[0];
  if (type === "object")
    return Object.fromEntries(
      (schema.required ?? []).map((name) => [name, sampleOf(schema.properties?.[name] ?? {}, schemas)]),
    );
  return type === "boolean" ? true : type === "string" ? "" : (schema.minimum ?? 0);
}
