// The Python client's TypedDicts, laid out as Ruff would format them.
import { apiDocument } from "./rest.ts";

interface Schema {
  $ref?: string;
  type?: string | string[];
  enum?: unknown[];
  items?: Schema;
  properties?: Record<string, Schema>;
  required?: string[];
  allOf?: Schema[];
  anyOf?: Schema[];
  oneOf?: Schema[];
}

type Message = { content: { "application/json": { schema: Schema } } };
type Operation = { operationId: string; requestBody: Message; responses: Record<string, Message | undefined> };

const LINE_LENGTH = 120;
const SCALARS: Record<string, string> = {
  string: "str",
  integer: "int",
  number: "float",
  boolean: "bool",
  null: "None",
};
/** The client passes EIP-712 data on as it is, since wallets need its names. */
const VERBATIM = "typedData";

const snakeCase = (name: string): string => name.replace(/(?<=[a-z\d])[A-Z]/g, "_$&").toLowerCase();
const capitalised = (name: string): string => name.charAt(0).toUpperCase() + name.slice(1);

class Definitions {
  /** By name, each after those that it uses. */
  readonly sources = new Map<string, string>();
  readonly #components: Record<string, Schema>;
  readonly #literals = new Map<string, string>();

  constructor(components: Record<string, Schema>) {
    this.#components = components;
  }

  /** @param name What to call the type, if it needs a definition and is no component. */
  typeOf(schema: Schema, name: string): string {
    const component = schema.$ref?.split("/").at(-1);
    if (component) return this.typeOf(this.#resolved(schema), component);
    const options =
      schema.anyOf ?? schema.oneOf ?? (Array.isArray(schema.type) && schema.type.map((type) => ({ ...schema, type })));
    if (options) return [...new Set(options.map((option) => this.typeOf(option, name)))].join(" | ");
    if (schema.enum && schema.type === "string") return this.#literal(schema.enum, name);
    if (schema.items) return `list[${this.typeOf(schema.items, name.replace(/s$/, ""))}]`;
    if (schema.properties ?? schema.allOf) return this.#typedDict(schema, name);
    return schema.type === "object" ? "dict[str, Any]" : (SCALARS[String(schema.type)] ?? "Any");
  }

  #resolved(schema: Schema): Schema {
    return this.#components[schema.$ref?.split("/").at(-1) ?? ""] ?? schema;
  }

  #literal(values: unknown[], name: string): string {
    const items = values.filter((value) => value !== null).map((value) => JSON.stringify(value));
    const known = this.#literals.get(items.join());
    if (known) return known;
    const line = `${name} = Literal[${items.join(", ")}]`;
    const lines = `${name} = Literal[\n${items.map((item) => `    ${item},\n`).join("")}]`;
    this.#literals.set(items.join(), name);
    return this.#define(name, line.length > LINE_LENGTH ? lines : line);
  }

  #typedDict(schema: Schema, name: string): string {
    const parts = (schema.allOf ?? [schema]).map((part) => this.#resolved(part));
    const fields = parts.flatMap(({ properties = {}, required = [] }) =>
      Object.entries(properties).map(([field, inner]) => {
        const type = field === VERBATIM ? "dict[str, Any]" : this.typeOf(inner, name + capitalised(field));
        return `    ${snakeCase(field)}: ${required.includes(field) ? type : `NotRequired[${type}]`}`;
      }),
    );
    return this.#define(name, [`class ${name}(TypedDict):`, ...fields].join("\n"));
  }

  #define(name: string, source: string): string {
    if ((this.sources.get(name) ?? source) !== source) throw new Error(`Two Python types would be named ${name}.`);
    this.sources.set(name, source);
    return name;
  }
}

export function pythonTypesSource(): string {
  const { paths, components } = apiDocument() as unknown as {
    paths: Record<string, Record<string, Operation>>;
    components: { schemas: Record<string, Schema> };
  };
  const operations = Object.values(paths).flatMap((item) => Object.values(item));
  const operation = (id: string): Operation => operations.find(({ operationId }) => operationId === id) as Operation;
  const schemaOf = (message: Message | undefined): Schema => message?.content["application/json"].schema ?? {};
  const bodyOf = (id: string): Schema => schemaOf(operation(id).requestBody);
  const answerOf = (id: string): Schema => schemaOf(operation(id).responses[200] ?? operation(id).responses[201]);
  const component = (name: string): Schema => ({ $ref: `#/components/schemas/${name}` });
  const { query, ...criteria } = bodyOf("searchAgents").properties ?? {};

  const definitions = new Definitions(components.schemas);
  for (const [name, schema] of Object.entries({
    VerdictAnswer: answerOf("getVerdict"),
    PaymentAnswer: answerOf("askPayment"),
    PaymentTerms: bodyOf("askPayment"),
    PaymentOutcome: bodyOf("endPayment"),
    Preflight: answerOf("checkPayment"),
    PreflightQuestion: bodyOf("checkPayment"),
    RecordedOutcome: answerOf("recordEvent"),
    NewAgent: bodyOf("createProfile"),
    RegisteredAgent: { allOf: [{ properties: { id: { type: "string" } }, required: ["id"] }, component("OwnProfile")] },
    Receipt: component("Receipt"),
    Authorization: answerOf("authorize"),
    TrustBreakdown: answerOf("getGatewayTrust"),
    SearchCriteria: { properties: criteria },
    SearchResult: component("SearchResult"),
  }))
    definitions.typeOf(schema, name);
  const head = `"""Generated from the OpenAPI document by "npm run generate"."""\n\nfrom typing import Any, Literal, NotRequired, TypedDict`;
  const sources = [...definitions.sources.values()];
  const { aliases = [], classes = [] } = Object.groupBy(sources, (one) =>
    one.startsWith("class") ? "classes" : "aliases",
  );
  return `${head}\n\n${[aliases.join("\n"), ...classes].join("\n\n\n")}\n`;
}
