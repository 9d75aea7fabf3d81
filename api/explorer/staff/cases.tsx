/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import { z } from "@hono/zod-openapi";
import type { Child, FC } from "hono/jsx";
import type { Output, RegistryClient, Schemas } from "../../../sdk/src/index.ts";
import { anyCase, type Page, PAGE_QUERY, type PageQuery, PublicId } from "../../core/index.ts";
import { sourceNames } from "../../trust/index.ts";
import { SourceName } from "../agent/off-chain.tsx";
import { DisputeEntry } from "../owner/disputes.tsx";
import { Said } from "../owner/evidence.tsx";
import { AgentLink, Card, Facts, Judged, Title, When } from "../parts/common.tsx";
import { Entries, Entry, Quote, Tabs } from "../parts/entries.tsx";
import { Form } from "../parts/forms.tsx";
import { Pager } from "../parts/pager.tsx";
import { pathWith } from "../site/address.ts";
import { form } from "../site/form.ts";
import { page } from "../site/page.ts";
import type { Served } from "../site/site.ts";
import { weightInWords } from "../wording.ts";
import { evidenceHref, PATHS } from "./paths.ts";
import { ReasonField, WITH_REASON } from "./reasons.tsx";

const ofOne = { audience: "staff", params: z.object({ id: PublicId }) } as const;
const Decision = z.object({
  decision: z.enum(["uphold", "dismiss"]).describe("Whether to uphold the case or dismiss it"),
  ...WITH_REASON,
});

const DECIDED = {
  "reports-upheld": "Upheld reports",
  "reports-dismissed": "Dismissed reports",
  "disputes-upheld": "Upheld disputes",
  "disputes-dismissed": "Dismissed disputes",
};
const LISTS = Object.keys(DECIDED) as [keyof typeof DECIDED];

const About: FC<{ agent: Output<"getAgent"> }> = ({ agent: { agentId, profile, verdict } }) => (
  <Card title="The agent">
    <Facts
      facts={{ Agent: <AgentLink id={agentId} name={profile?.name} />, "Verdict now": <Judged verdict={verdict} /> }}
    />
    <p>
      <a href={evidenceHref(agentId)}>See all its evidence, or ban it</a>
    </p>
  </Card>
);

const Decided: FC<Pick<Schemas["Report"], "status" | "decidedAt" | "decisionReason">> = ({
  status,
  decidedAt,
  decisionReason,
}) => (
  <>
    {decidedAt && (
      <p>
        It was <b>{status}</b> on <When time={decidedAt} />.
      </p>
    )}
    <Quote by="Staff's reason" text={decisionReason} />
  </>
);

const DecisionForm: FC<{ action: string; hint: string; mayUphold: boolean; children: Child }> = ({
  action,
  hint,
  mayUphold,
  children,
}) => (
  <Form action={action}>
    <p>{children}</p>
    <ReasonField hint={hint} />
    <p class="actions">
      {mayUphold && (
        <button name="decision" value="uphold">
          Uphold
        </button>
      )}
      <button name="decision" value="dismiss" class="plain">
        Dismiss
      </button>
    </p>
  </Form>
);

async function decidedIn(api: RegistryClient, list: keyof typeof DECIDED, paging: PageQuery): Promise<Page<Child>> {
  const query = { ...paging, status: list.endsWith("upheld") ? "upheld" : "dismissed" } as const;
  if (list.startsWith("disputes")) {
    const { disputes, nextCursor } = await api.listDisputes({ query });
    return {
      nextCursor,
      items: disputes.map((one) => <DisputeEntry dispute={one} href={`${PATHS.disputes}/${one.id}`} />),
    };
  }
  const { reports, nextCursor } = await api.listReports({ query });
  const items = reports.map(({ id, agentId, reason, decisionReason, createdAt }) => (
    <Entry
      time={createdAt}
      head={
        <a href={`${PATHS.reports}/${id}`}>
          <bdi>{agentId}</bdi>
        </a>
      }
    >
      <Quote by="The report" text={reason} />
      <Quote by="Staff" text={decisionReason} />
    </Entry>
  ));
  return { items, nextCursor };
}

export const casePages: Served[] = [
  page({
    ...ofOne,
    operationId: "showReport",
    path: `${PATHS.reports}/{id}`,
    summary: "A report, to uphold or dismiss",
    async show({ api, db, params }) {
      const { report } = await api.getReport({ path: params });
      const [agent, { source }, nameOf] = await Promise.all([
        api.getAgent({ path: { id: report.agentId } }),
        api.getSource({ path: { id: report.source } }),
        sourceNames(db, [report.source]),
      ]);
      const content = (
        <>
          <Title text="A report of abuse">
            <code>{report.id}</code>
          </Title>
          <div class="grid">
            <Card title="What was reported">
              <Facts
                facts={{
                  By: <SourceName id={source.id} name={nameOf(source.id)} />,
                  "Its weight": weightInWords(source),
                  When: <When time={report.createdAt} />,
                }}
              />
              <Quote by="Its reason" text={report.reason} />
              <Quote by="Its proof, for staff alone" text={report.evidence} />
            </Card>
            <About agent={agent} />
          </div>
          <Card title="Decision">
            <Decided {...report} />
            {report.status !== "dismissed" && (
              <DecisionForm
                action={`${PATHS.reports}/${report.id}`}
                hint="Kept with the report."
                mayUphold={report.status === "open"}
              >
                An upheld report goes on counting against the agent. A dismissed one is taken out of its figures for
                good.
              </DecisionForm>
            )}
          </Card>
        </>
      );
      return { title: "A report", section: "Console", content };
    },
  }),
  form({
    ...ofOne,
    operationId: "submitReportDecision",
    path: `${PATHS.reports}/{id}`,
    summary: "Upholds or dismisses a report",
    fields: Decision,
    async submit({ api, params: path, fields: { decision, reason } }) {
      const { report } = await api[`${decision}Report`]({ path, body: { reason } });
      const follows = decision === "uphold" ? "goes on counting" : "no longer counts";
      return { notice: `The report is ${report.status}, and ${follows}.`, to: PATHS.inbox };
    },
  }),
  page({
    ...ofOne,
    operationId: "showDispute",
    path: `${PATHS.disputes}/{id}`,
    summary: "A dispute, to uphold or dismiss",
    async show({ api, params }) {
      const { dispute } = await api.getDispute({ path: params });
      const { evidence, voidId } = dispute;
      const [agent, { source }] = await Promise.all([
        api.getAgent({ path: { id: dispute.agentId } }),
        api.getSource({ path: { id: evidence.source } }),
      ]);
      const content = (
        <>
          <Title text="An owner's dispute">
            <code>{dispute.id}</code>
          </Title>
          <div class="grid">
            <Card title="What is disputed">
              <Facts
                facts={{
                  Evidence: <Said {...evidence} />,
                  By: <SourceName id={source.id} name={evidence.sourceName} />,
                  "Its weight": weightInWords(source),
                  When: <When time={evidence.createdAt} />,
                }}
              />
              <Quote by="The source" text={evidence.details} />
              <Quote by="The owner" text={dispute.reason} />
            </Card>
            <About agent={agent} />
          </div>
          <Card title="Decision">
            <Decided {...dispute} />
            {voidId && (
              <p>
                <a href={`${PATHS.voids}/${voidId}`}>The void that it made</a>
              </p>
            )}
            {dispute.status === "open" && (
              <DecisionForm action={`${PATHS.disputes}/${dispute.id}`} hint="The owner can read it." mayUphold>
                Upholding the dispute voids the evidence, which can be undone. If you dismiss it, the evidence goes on
                counting.
              </DecisionForm>
            )}
          </Card>
        </>
      );
      return { title: "A dispute", section: "Console", content };
    },
  }),
  form({
    ...ofOne,
    operationId: "submitDisputeDecision",
    path: `${PATHS.disputes}/{id}`,
    summary: "Upholds or dismisses a dispute",
    fields: Decision,
    async submit({ api, params: path, fields: { decision, reason } }) {
      const { dispute } = await api[`${decision}Dispute`]({ path, body: { reason } });
      const follows = decision === "uphold" ? ", and the evidence no longer counts" : "";
      return { notice: `The dispute is ${dispute.status}${follows}.`, to: PATHS.inbox };
    },
  }),
  page({
    operationId: "showDecided",
    path: PATHS.decided,
    summary: "Reports and disputes that have been decided, with the reasons",
    audience: "staff",
    menu: { group: "Staff", label: "Decided" },
    query: z.object({
      list: anyCase(LISTS).default("reports-upheld").describe("Which cases are listed"),
      ...PAGE_QUERY,
    }),
    async show({ api, query: { list, ...paging } }) {
      const { items, nextCursor } = await decidedIn(api, list, paging);
      const content = (
        <>
          <Title text="Decided cases">Each keeps the reason that staff gave.</Title>
          <Card title="Newest first">
            <Tabs
              label="Outcomes"
              tabs={LISTS.map((one) => ({
                href: pathWith(PATHS.decided, { list: one }),
                text: DECIDED[one],
                isOpen: one === list,
              }))}
            />
            <Entries label={DECIDED[list]} empty="There are none." items={items} />
            <Pager next={nextCursor} />
          </Card>
        </>
      );
      return { title: "Decided cases", section: "Console", content };
    },
  }),
];
