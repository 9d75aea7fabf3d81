/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import type { FC } from "hono/jsx";
import { Table } from "./parts/common.tsx";
import { resolved, sampleOf, type Schema, type Schemas, typeText } from "./schema-text.ts";

type Media = Record<string, { schema: Schema }>;

interface Operation {
  operationId: string;
  summary: string;
  description?: string;
  tags: string[];
  security: unknown[];
  parameters?: { name: string; in: string; required?: boolean; description?: string; schema: Schema }[];
  requestBody?: { content: Media };
  responses: Record<string, { description: string; content: Media }>;
}

export interface OpenApi {
  tags: { name: string; description: string }[];
  paths: Record<string, Record<string, Operation>>;
  components: { schemas: Schemas };
}

type Located = Operation & { method: string; path: string };

const anchorOf = (tag: string): string => `tag-${tag.toLowerCase()}`;

const Fields: FC<{ label: string; schema: Schema; schemas: Schemas }> = ({ label, schema, schemas }) => {
  const { properties = {}, required = [] } = resolved(schema, schemas);
  const rows = Object.entries(properties).map(([name, field]) => [
    <code class="name">
      {name}
      {required.includes(name) ? "" : "?"}
    </code>,
    <code>{typeText(field)}</code>,
    field.description,
  ]);
  return rows.length > 0 ? <Table label={label} columns={[label, "Type", "Meaning"]} rows={rows} /> : <></>;
};

const Route: FC<{ operation: Located; schemas: Schemas }> = ({ operation, schemas }) => {
  const {
    operationId,
    method,
    path,
    summary,
    description,
    security,
    parameters = [],
    requestBody,
    responses,
  } = operation;
  const [type, body] = Object.entries(requestBody?.content ?? {})[0] ?? [];
  const answers = Object.entries(responses);
  return (
    <details id={operationId}>
      <summary>
        <b class="method">{method.toUpperCase()}</b> <code>{path}</code> <span class="note">{summary}</span>
      </summary>
      <p>
        {description} {security.length === 0 && "Public."} In the SDK: <code>{operationId}</code>.
      </p>
      {body && <Fields label="Body" schema={body.schema} schemas={schemas} />}
      {answers.map(([status, { content }]) => {
        const json = content["application/json"];
        return json && <Fields label={`Answer ${status}`} schema={json.schema} schemas={schemas} />;
      })}
      <p class="note">{answers.map(([status, answer]) => `${status} ${answer.description}`).join(" · ")}</p>
      <form class="try" data-method={method.toUpperCase()} data-path={path} data-type={type}>
        {parameters.map((parameter) => (
          <label>
            <span>
              {parameter.name} <span class="note">{parameter.description ?? typeText(parameter.schema)}</span>
            </span>
            <input name={parameter.name} data-in={parameter.in} required={parameter.required} />
          </label>
        ))}
        {body && (
          <label>
            <span>
              Body <span class="note">{type}</span>
            </span>
            <textarea data-in="body" rows={6} spellcheck={false}>
              {type === "application/json" ? JSON.stringify(sampleOf(body.schema, schemas), null, 2) : ""}
            </textarea>
          </label>
        )}
        <button>Send</button>
        <output />
      </form>
    </details>
  );
};

export const Reference: FC<{ document: OpenApi; leftOut: string }> = ({
  document: {
    paths,
    components: { schemas },
    ...document
  },
  leftOut,
}) => {
  const operations = Object.entries(paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, operation]) => ({ ...operation, method, path })),
  );
  const tags = document.tags.filter(({ name }) => name !== leftOut);
  return (
    <>
      <section class="title">
        <h1>API reference</h1>
        <p class="lead">
          Open a route to read about it and to send it to this server. The same is in{" "}
          <a href="/openapi.json">OpenAPI 3.1</a>.
        </p>
        <form class="inline" id="settings">
          <input id="filter" type="search" aria-label="Filter the routes" placeholder="Filter the routes" />
          <input
            id="key"
            type="password"
            aria-label="API key"
            placeholder="API key, for routes that need one"
            autocomplete="off"
          />
        </form>
        <nav class="tabs" aria-label="Topics">
          {tags.map(({ name }) => (
            <a href={`#${anchorOf(name)}`}>{name}</a>
          ))}
          <a href="#tag-types">Types</a>
        </nav>
      </section>
      {tags.map(({ name, description }) => (
        <section class="card topic" id={anchorOf(name)}>
          <h2>{name}</h2>
          <p class="note">{description}</p>
          {operations
            .filter((operation) => operation.tags.includes(name))
            .map((operation) => (
              <Route operation={operation} schemas={schemas} />
            ))}
        </section>
      ))}
      <section class="card topic" id="tag-types">
        <h2>Types</h2>
        {Object.entries(schemas)
          .toSorted(([a], [b]) => a.localeCompare(b))
          .map(([name, schema]) => (
            <details>
              <summary>
                <code>{name}</code> <span class="note">{schema.description}</span>
              </summary>
              <Fields label="Field" schema={schema} schemas={schemas} />
            </details>
          ))}
      </section>
      <p class="empty" id="no-match" hidden>
        No route matches.
      </p>
    </>
  );
};
