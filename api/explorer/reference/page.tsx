/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import type { FC } from "hono/jsx";
import { Table } from "../parts/common.tsx";
import type { OpenApi, Operation } from "./document.ts";
import { fieldsOf, resolved, type Schema, type Schemas, typeText } from "./schema-text.ts";

type Located = Operation & { method: string; path: string };

/** What most callers need, by job. */
const FIRST_CALLS = {
  "Decide about an agent": ["getVerdict", "checkPayment"],
  "Find one": ["searchAgents"],
  "Say how a dealing went": ["recordEvent"],
  "Describe your own agent": ["createProfile"],
  "Let agents act in your system": ["addStarterPolicies", "authorize"],
  "Be told when trust drops": ["createWebhook"],
};

const anchorOf = (tag: string): string => `tag-${tag.toLowerCase().replaceAll(" ", "-")}`;

/** The document marks code as Markdown does. */
const Prose: FC<{ text: string | undefined }> = ({ text = "" }) => (
  <>{text.split("`").map((part, index) => (index % 2 === 1 ? <code>{part}</code> : part))}</>
);

const Fields: FC<{ label: string; schema: Schema; schemas: Schemas }> = ({ label, schema, schemas }) => {
  const rows = fieldsOf(resolved(schema, schemas)).map(({ name, isRequired, schema: field }) => [
    <code class="name">
      {name}
      {isRequired ? "" : "?"}
    </code>,
    <code>{typeText(field)}</code>,
    <Prose text={field.description} />,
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
  const [type, body] = Object.entries(requestBody?.content ?? {}).find(([, media]) => "example" in media) ?? [];
  const sample = type === "application/json" ? JSON.stringify(body?.example, null, 2) : (body?.example as string);
  const needs = operation["x-sample-needs"];
  const answers = Object.entries(responses);
  return (
    <details id={operationId} class="route">
      <summary>
        <b class="method">{method.toUpperCase()}</b> <code>{path}</code>{" "}
        <span class="note">
          <Prose text={summary} />
        </span>
      </summary>
      <p>
        <Prose text={description} /> {security.length === 0 && "Public."} In the SDK: <code>{operationId}</code>.
      </p>
      {body && <Fields label="Body" schema={body.schema} schemas={schemas} />}
      {answers.map(([status, { content }]) => {
        const json = content["application/json"];
        return json && <Fields label={`Answer ${status}`} schema={json.schema} schemas={schemas} />;
      })}
      <p class="note">{answers.map(([status, answer]) => `${status} ${answer.description}`).join(" · ")}</p>
      <form class="try" action={path} data-method={method.toUpperCase()} data-type={type}>
        {parameters.map((parameter) => (
          <label>
            <span>
              {parameter.name}{" "}
              <span class="note">
                <Prose text={parameter.description} /> · {typeText(parameter.schema)}
              </span>
            </span>
            <input
              name={parameter.name}
              data-in={parameter.in}
              required={parameter.required}
              value={parameter.example as string | undefined}
            />
          </label>
        ))}
        {body && (
          <label>
            <span>
              Body <span class="note">{type}</span>
            </span>
            <textarea data-in="body" rows={6} spellcheck={false}>
              {sample}
            </textarea>
          </label>
        )}
        {needs && (
          <p class="callout">
            <Prose text={needs} />
          </p>
        )}
        <button>Send</button>
        <output />
      </form>
    </details>
  );
};

const Topic: FC<{ name: string; about: string; id: string; operations: Located[]; schemas: Schemas }> = ({
  name,
  about,
  id,
  operations,
  schemas,
}) => (
  <section class="card topic" id={id}>
    <h2>{name}</h2>
    <p class="note">
      <Prose text={about} />
    </p>
    {operations.map((operation) => (
      <Route operation={operation} schemas={schemas} />
    ))}
  </section>
);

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
  const topicsOf = (isAdmins: boolean): Parameters<typeof Topic>[0][] =>
    document.tags.flatMap(({ name, description: about }) => {
      const own = operations.filter((one) => one.tags.includes(name) && (one["x-access"] === "admin") === isAdmins);
      const id = anchorOf(isAdmins ? `admin ${name}` : name);
      return own.length > 0 && name !== leftOut ? { name, about, id, operations: own, schemas } : [];
    });
  const [topics, adminTopics] = [topicsOf(false), topicsOf(true)];
  return (
    <>
      <section class="title">
        <h1>API reference</h1>
        <p class="lead">
          Open a route to read about it and to send it to this server. The samples are about a made-up agent, which{" "}
          <a href="#createProfile">createProfile</a> and <a href="#registerAgent">registerAgent</a> make. The same is in{" "}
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
      </section>
      <section class="card overview">
        <h2>Start here</h2>
        <Table
          label="The calls that most callers need"
          columns={["To", "Call"]}
          rows={Object.entries(FIRST_CALLS).map(([job, ids]) => [
            job,
            ids
              .flatMap((id) => operations.filter(({ operationId }) => operationId === id))
              .map(({ operationId, method, path, summary }) => (
                <span class="who">
                  <a href={`#${operationId}`}>
                    {method.toUpperCase()} {path}
                  </a>
                  <span class="note">{summary}</span>
                </span>
              )),
          ])}
        />
        <h3>All topics</h3>
        <nav class="tabs" aria-label="Topics">
          {topics.map(({ name, id }) => (
            <a href={`#${id}`}>{name}</a>
          ))}
          <a href="#admin">For the admin</a>
          <a href="#tag-types">Types</a>
        </nav>
      </section>
      {topics.map((topic) => (
        <Topic {...topic} />
      ))}
      <details id="admin" class="topic">
        <summary>
          For the admin: {adminTopics.flatMap((topic) => topic.operations).length} routes that need a key of the staff
        </summary>
        {adminTopics.map((topic) => (
          <Topic {...topic} />
        ))}
      </details>
      <section class="card topic" id="tag-types">
        <h2>Types</h2>
        {Object.entries(schemas)
          .toSorted(([a], [b]) => a.localeCompare(b))
          .map(([name, schema]) => (
            <details class="route">
              <summary>
                <code>{name}</code>{" "}
                <span class="note">
                  <Prose text={schema.description} />
                </span>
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
