/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import { z } from "@hono/zod-openapi";
import type { FC } from "hono/jsx";
import type { Schemas } from "../../../sdk/src/index.ts";
import { PAGE_QUERY } from "../../core/index.ts";
import { Card, sentence, Title } from "../parts/common.tsx";
import { Entries, Entry, Quote } from "../parts/entries.tsx";
import { Choice, Field, Filters } from "../parts/forms.tsx";
import { Pager } from "../parts/pager.tsx";
import { pathWith } from "../site/address.ts";
import { page } from "../site/page.ts";
import type { Served } from "../site/site.ts";
import { evidenceHref, PATHS } from "./paths.ts";
import { UtcTime } from "./reasons.tsx";

type Audited = Schemas["AuditEntry"];

const Filter = z.string().max(2048).optional();
const PAGES_OF: Partial<Record<string, string>> = {
  report: PATHS.reports,
  dispute: PATHS.disputes,
  void: PATHS.voids,
  account: PATHS.accounts,
};

/** "banAgent" becomes "Ban agent". */
const actionInWords = (operationId: string): string =>
  sentence(operationId.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`));

function auditedActions(document: object): string[] {
  const { paths } = document as { paths: Record<string, Record<string, { operationId: string; "x-audited"?: true }>> };
  const operations = Object.values(paths).flatMap((item) => Object.values(item));
  return operations.flatMap((operation) => (operation["x-audited"] ? operation.operationId : [])).sort();
}

const Subject: FC<Audited> = ({ subject, agentId }) => {
  const list = subject && PAGES_OF[subject.type];
  return (
    <p>
      {subject?.id && subject.type !== "agent" && (
        <>
          {sentence(subject.type)}{" "}
          {list ? (
            <a href={`${list}/${subject.id}`}>
              <code>{subject.id}</code>
            </a>
          ) : (
            <code>{subject.id}</code>
          )}
          {agentId && " · "}
        </>
      )}
      {agentId && (
        <>
          Agent{" "}
          <a href={evidenceHref(agentId)}>
            <code>{agentId}</code>
          </a>
        </>
      )}
    </p>
  );
};

const AuditEntry: FC<{ entry: Audited }> = ({ entry }) => {
  const { action, actor, keyId, details, createdAt } = entry;
  const { reason } = (details.body ?? {}) as { reason?: unknown };
  return (
    <Entry
      time={createdAt}
      head={
        <>
          <b>{actionInWords(action)}</b>
          <span>
            by{" "}
            <a href={pathWith(PATHS.audit, { actor: actor.id })}>
              <bdi>{actor.name}</bdi>
            </a>
          </span>
        </>
      }
    >
      <Subject {...entry} />
      <Quote text={typeof reason === "string" ? reason : null} />
      <details class="fold">
        <summary>All that was recorded</summary>
        <code>{JSON.stringify({ actor, keyId, ...details }, null, 1)}</code>
      </details>
    </Entry>
  );
};

export const auditPages: Served[] = [
  page({
    operationId: "showAuditLog",
    path: PATHS.audit,
    summary: "The audit log, filtered by actor, agent, action and time",
    audience: "admin",
    menu: { group: "Staff", label: "Audit log" },
    query: z.object({
      actor: Filter.describe("A staff member's name or id"),
      agentId: Filter.describe("An agent's id"),
      action: Filter.describe("An operationId"),
      from: Filter.describe("A time in UTC"),
      to: Filter.describe("A time in UTC"),
      ...PAGE_QUERY,
    }),
    async show({ api, site, query }) {
      const [from, to] = [query.from, query.to].map((time) => UtcTime.optional().parse(time));
      const { entries, nextCursor } = await api.listAuditLog({ query: { ...query, from, to } });
      const actions = auditedActions(site.describe()).map((action) => [action, actionInWords(action)] as const);
      const content = (
        <>
          <Title text="Audit log">Every privileged write, with who made it and what it touched.</Title>
          <Card title="Newest first">
            <Filters action={PATHS.audit}>
              <Field label="Actor's name or id" name="actor" value={query.actor} />
              <Field label="Agent's id" name="agentId" value={query.agentId} />
              <Choice label="Action" name="action" value={query.action} options={[["", "Any"], ...actions]} />
              <Field label="From, in UTC" name="from" type="datetime-local" value={query.from} />
              <Field label="Until, in UTC" name="to" type="datetime-local" value={query.to} />
            </Filters>
            <Entries
              label="Audit log"
              empty="No entry matches."
              items={entries.map((entry) => (
                <AuditEntry entry={entry} />
              ))}
            />
            <Pager next={nextCursor} />
          </Card>
        </>
      );
      return { title: "Audit log", section: "Console", content };
    },
  }),
];
