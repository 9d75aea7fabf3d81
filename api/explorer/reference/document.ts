import { meaningAt } from "./meanings.ts";
import { AGENT, SAMPLES } from "./samples.ts";
import { descriptionOf, resolved, sampleOf, type Schema, type Schemas } from "./schema-text.ts";

type Media = Record<string, { schema: Schema; example?: unknown }>;

interface Parameter {
  name: string;
  in: string;
  required?: boolean;
  description?: string | undefined;
  example?: unknown;
  schema: Schema;
}

export interface Operation {
  operationId: string;
  summary: string;
  description?: string;
  tags: string[];
  security: unknown[];
  "x-access": string;
  /** What its sample lacks. */
  "x-sample-needs"?: string | undefined;
  parameters?: Parameter[];
  requestBody?: { content: Media };
  responses: Record<string, { description: string; content: Media }>;
}

export interface OpenApi {
  tags: { name: string; description: string }[];
  paths: Record<string, Record<string, Operation>>;
  components: { schemas: Schemas };
}

/** The OpenAPI document with a meaning for every field, and a sample for every request. */
export function explained(plain: object): OpenApi {
  // Through JSON, since the generator uses one object for a schema that stands in several places.
  const document = JSON.parse(JSON.stringify(plain)) as OpenApi;
  const { schemas } = document.components;
  for (const [name, schema] of Object.entries(schemas)) addMeanings(schema, [name], schemas);
  for (const operation of Object.values(document.paths).flatMap((methods) => Object.values(methods))) {
    const { operationId, parameters = [], requestBody, responses } = operation;
    for (const parameter of parameters)
      parameter.description ??= descriptionOf(parameter.schema, schemas) ?? meaningAt([operationId, parameter.name]);
    for (const { content } of [...Object.values(responses), ...(requestBody ? [requestBody] : [])])
      for (const { schema } of Object.values(content)) addMeanings(schema ?? {}, [operationId], schemas);
    addSample(operation, schemas);
  }
  return document;
}

function addMeanings(schema: Schema, path: string[], schemas: Schemas): void {
  const { allOf = [], anyOf = [], oneOf = [], items, additionalProperties, properties = {} } = schema;
  for (const inner of [...allOf, ...anyOf, ...oneOf, items, additionalProperties])
    if (typeof inner === "object") addMeanings(inner, path, schemas);
  for (const [name, field] of Object.entries(properties)) {
    field.description ??= descriptionOf(field, schemas) ?? meaningAt([...path, name]);
    addMeanings(field, [...path, name], schemas);
  }
}

function addSample(operation: Operation, schemas: Schemas): void {
  const { parameters: given = {}, body, needs } = SAMPLES[operation.operationId] ?? {};
  operation["x-sample-needs"] = needs;
  for (const parameter of operation.parameters ?? []) {
    const { example } = resolved(parameter.schema, schemas);
    // The id of something that the API made is the reader's own, and is left empty.
    const isKnowable = parameter.required && (example === AGENT || !/id$/i.test(parameter.name));
    parameter.example = given[parameter.name] ?? (isKnowable ? example : undefined);
  }
  const content = operation.requestBody?.content ?? {};
  const media = content[typeof body === "string" ? "text/csv" : "application/json"];
  if (media) media.example = body ?? sampleOf(media.schema, schemas);
}
