/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import { z } from "@hono/zod-openapi";
import type { FC } from "hono/jsx";
import type { Schemas } from "../../../sdk/src/index.ts";
import { PAGE_QUERY, PublicId } from "../../core/index.ts";
import { EvidenceList } from "../owner/evidence.tsx";
import { Card, Pill, plural, Title, When } from "../parts/common.tsx";
import { Entries, Entry, Quote } from "../parts/entries.tsx";
import { Choice, Field, Form } from "../parts/forms.tsx";
import { Pager } from "../parts/pager.tsx";
import { form } from "../site/form.ts";
import { page } from "../site/page.ts";
import type { Served } from "../site/site.ts";
import { evidenceHref, PATHS } from "./paths.ts";
import { ReasonField, Reasoned, UtcTime, WITH_REASON } from "./reasons.tsx";

type Void = Schemas["Void"];

const SCOPES: Record<Void["scope"], string> = { evidence: "One piece", source: "A source's word", import: "An import" };
const GivenId = z.string().max(2048).optional();

const VoidEntry: FC<{ made: Void }> = ({ made }) => {
  const { id, scope, target, from, to, time, pieces, agents, agentId, undoneAt } = made;
  return (
    <Entry
      time={made.createdAt}
      head={
        <>
          <Pill tone={undoneAt ? "unknown" : "mixed"}>{undoneAt ? "Undone" : "Void"}</Pill>
          <a href={`${PATHS.voids}/${id}`}>
            <b>{SCOPES[scope]}</b>
          </a>
          <code class="note">{target}</code>
        </>
      }
    >
      <p>
        {plural(pieces, "piece")} about{" "}
        {agentId ? (
          <a href={evidenceHref(agentId)}>
            <bdi>{agentId}</bdi>
          </a>
        ) : (
          plural(agents, "agent")
        )}
        {from && to && (
          <>
            , {time === "said" ? "said" : "dated"} from <When time={from} /> to <When time={to} />
          </>
        )}
      </p>
      <Quote by={`Voided by ${made.createdBy}`} text={made.reason ?? "No reason was given."} />
      {undoneAt ? (
        <Quote
          by={`Undone by ${made.undoneBy} on ${undoneAt.slice(0, 10)}`}
          text={made.undoReason ?? "No reason was given."}
        />
      ) : (
        <div class="actions">
          <Reasoned action={`${PATHS.voids}/${id}/undo`} folded="Undo">
            Let it count again
          </Reasoned>
        </div>
      )}
    </Entry>
  );
};

const NewVoids: FC<Partial<Record<"source" | "importId", string | undefined>>> = ({ source, importId }) => (
  <div class="grid">
    <Card title="Void what a source said">
      <Form action={PATHS.voids} hidden={{ scope: "source" }}>
        <Field label="The source's id" name="source" value={source} required />
        <Field label="From, in UTC" name="from" type="datetime-local" required />
        <Field
          label="Until, in UTC"
          name="to"
          type="datetime-local"
          hint="Leave it empty to void up to now. What the source says later counts."
        />
        <Choice
          label="Go by"
          name="time"
          options={[
            ["said", "When the source said it"],
            ["occurred", "The date that the source gave"],
          ]}
        />
        <ReasonField />
        <button class="danger">Void this span</button>
      </Form>
    </Card>
    <Card title="Void a whole import">
      <Form action={PATHS.voids} hidden={{ scope: "import" }}>
        <Field
          label="The import's id"
          name="importId"
          value={importId}
          required
          hint="It is filled in if you come from one of its pieces."
        />
        <ReasonField />
        <button class="danger">Void this import</button>
      </Form>
    </Card>
  </div>
);

export const voidPages: Served[] = [
  page({
    operationId: "showVoids",
    path: PATHS.voids,
    summary: "Voids, and the forms for a source's word and an import",
    audience: "staff",
    menu: { group: "Staff", label: "Voids" },
    query: z.object({
      source: GivenId.describe("Fills in the form"),
      importId: GivenId.describe("Fills in the form"),
      ...PAGE_QUERY,
    }),
    async show({ api, query: { source, importId, ...query } }) {
      const { voids, nextCursor } = await api.listVoids({ query });
      const content = (
        <>
          <Title text="Voids">
            Voided evidence stays on record and counts nowhere. A void can be undone. To void a single piece, open the
            agent's <a href={PATHS.evidence}>evidence</a>.
          </Title>
          {query.cursor === undefined && <NewVoids {...{ source, importId }} />}
          <Card title="Voids, newest first">
            <Entries
              label="Voids"
              empty="Nothing has been voided."
              items={voids.map((made) => (
                <VoidEntry made={made} />
              ))}
            />
            <Pager next={nextCursor} />
          </Card>
        </>
      );
      return { title: "Voids", section: "Console", content };
    },
  }),
  page({
    operationId: "showVoid",
    path: `${PATHS.voids}/{id}`,
    summary: "A void, with the evidence that it holds",
    audience: "staff",
    params: z.object({ id: PublicId }),
    query: z.object(PAGE_QUERY),
    async show({ api, params, query }) {
      const { void: made, evidence, nextCursor } = await api.getVoid({ path: params, query });
      const content = (
        <>
          <Title text="A void">
            <code>{made.id}</code>
          </Title>
          <Card title="The decision">
            <ul class="entries">
              <VoidEntry made={made} />
            </ul>
          </Card>
          {!made.undoneAt && (
            <Card title="What it holds, newest first">
              <EvidenceList
                pieces={evidence}
                view="voided"
                controls={({ agentId }) => (
                  <a href={evidenceHref(agentId)}>
                    About <bdi>{agentId}</bdi>
                  </a>
                )}
              />
              <Pager next={nextCursor} />
            </Card>
          )}
        </>
      );
      return { title: "A void", section: "Console", content };
    },
  }),
  form({
    operationId: "submitVoid",
    path: PATHS.voids,
    summary: "Voids a piece, what a source said in a span, or an import",
    audience: "staff",
    fields: z
      .object({
        evidenceId: z.string(),
        source: z.string(),
        from: UtcTime,
        to: UtcTime,
        time: z.enum(["said", "occurred"]),
        importId: z.string(),
      })
      .partial()
      .extend(WITH_REASON),
    async submit({ api, fields }) {
      const { void: made } = await api.voidEvidence({ body: fields });
      const notice = `Voided ${plural(made.pieces, "piece")} about ${plural(made.agents, "agent")}.`;
      return made.scope === "evidence" ? { notice } : { notice, to: `${PATHS.voids}/${made.id}` };
    },
  }),
  form({
    operationId: "submitVoidUndo",
    path: `${PATHS.voids}/{id}/undo`,
    summary: "Undoes a void",
    audience: "staff",
    params: z.object({ id: PublicId }),
    fields: z.object(WITH_REASON),
    async submit({ api, params, fields }) {
      const { restored } = await api.undoVoid({ path: params, body: fields });
      return { notice: `The void is undone, which put ${plural(restored, "piece")} back.` };
    },
  }),
];
