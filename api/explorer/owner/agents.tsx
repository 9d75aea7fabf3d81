/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import { z } from "@hono/zod-openapi";
import type { FC } from "hono/jsx";
import type { Output, Schemas } from "../../../sdk/src/index.ts";
import { AgentIdPath, PAGE_QUERY, PublicId } from "../../core/index.ts";
import { VerdictBanner } from "../agent/verdict.tsx";
import { agentHref, Card, Empty, Judged, Pill, sentence, Table, Title } from "../parts/common.tsx";
import { Field, Form } from "../parts/forms.tsx";
import { Pager } from "../parts/pager.tsx";
import { pathWith } from "../site/address.ts";
import { form } from "../site/form.ts";
import { page } from "../site/page.ts";
import type { Served } from "../site/site.ts";
import { TONES } from "../tones.ts";
import { forecastOf } from "../wording.ts";
import { EvidenceList, EvidenceTabs, EvidenceView } from "./evidence.tsx";

const PATH = "/console/agents";
const PIECE = `${PATH}/{id}/evidence/{evidenceId}`;
const ofPiece = { audience: "account", params: AgentIdPath.extend({ evidenceId: PublicId }) } as const;

export const ownAgentHref = (id: string): string => `${PATH}/${encodeURIComponent(id)}`;

const Agents: FC<{ agents: Schemas["OwnAgent"][] }> = ({ agents }) => (
  <Table
    label="Your agents"
    columns={["Agent", "Verdict", "#Reliability"]}
    rows={agents.map(({ agentId, name, verdict, reliability }) => [
      <span class="who">
        <a href={ownAgentHref(agentId)}>
          <bdi>{name}</bdi>
        </a>
        {name !== agentId && <code>{agentId}</code>}
      </span>,
      <Judged verdict={verdict} />,
      forecastOf(reliability)?.headline ?? "Not known",
    ])}
  />
);

const NextLevel: FC<Output<"getNextLevel">> = ({ nextLevel, needs }) => (
  <Card title="What would bring the next level">
    {nextLevel === null ? (
      <p>Good is the highest verdict. It lasts while two independent sources go on reporting good dealings.</p>
    ) : (
      <>
        <p>
          To become <Pill tone={TONES[nextLevel]}>{sentence(nextLevel)}</Pill> it needs
          {needs.length > 1 && " all of this"}:
        </p>
        <ul class="needs">
          {needs.map(({ text }) => (
            <li>{text}</li>
          ))}
        </ul>
      </>
    )}
  </Card>
);

const Answers: FC<{ piece: Schemas["Evidence"] }> = ({ piece: { id, agentId, reply, dispute } }) => {
  const path = `${ownAgentHref(agentId)}/evidence/${id}`;
  return (
    <>
      <Form action={`${path}/reply`} folded={reply === null ? "Reply in public" : "Change the reply"}>
        <Field
          label="Your reply"
          name="text"
          type="lines"
          value={reply}
          required
          hint="Anyone can read it on the agent's page."
        />
        <p class="actions">
          <button class="small">Publish the reply</button>
          {reply !== null && (
            <button class="small danger" formaction={`${path}/reply/remove`} formnovalidate>
              Remove it
            </button>
          )}
        </p>
      </Form>
      {dispute?.status !== "open" && (
        <Form action={`${path}/disputes`} folded="Dispute">
          <Field
            label="Why it is wrong"
            name="reason"
            type="lines"
            required
            hint="Only staff read this. The evidence counts until they decide."
          />
          <button class="small">Send it to staff</button>
        </Form>
      )}
    </>
  );
};

export const ownAgentPages: Served[] = [
  page({
    operationId: "showOwnAgents",
    path: PATH,
    summary: "The account's agents with their verdicts",
    audience: "account",
    menu: { group: "Agents", label: "Your agents" },
    query: z.object(PAGE_QUERY),
    async show({ api, query }) {
      const { agents, nextCursor, stale } = await api.listOwnAgents({ query });
      const content = (
        <>
          <Title text="Your agents">
            Open one to see what is said of it, to answer, and to learn what would lift its verdict.
          </Title>
          <Card title="Verdicts">
            {agents.length > 0 ? (
              <Agents agents={agents} />
            ) : (
              <Empty>
                This account owns no agent yet. It does once it{" "}
                <a href="/docs#createProfile">creates an agent's profile</a>.
              </Empty>
            )}
            <Pager next={nextCursor} />
          </Card>
        </>
      );
      return { title: "Your agents", section: "Console", stale, content };
    },
  }),
  page({
    operationId: "showOwnAgent",
    path: `${PATH}/{id}`,
    summary: "One of the account's agents, with its evidence and what would lift its verdict",
    audience: "account",
    params: AgentIdPath,
    query: z.object({ show: EvidenceView, ...PAGE_QUERY }),
    async show({ api, params: path, query }) {
      const next = await api.getNextLevel({ path });
      const [agent, { evidence, nextCursor }] = await Promise.all([
        api.getAgent({ path }),
        api.listEvidence({ path, query }),
      ]);
      const title = agent.profile?.name ?? path.id;
      const content = (
        <>
          <Title text={title}>
            <code>{path.id}</code> · <a href={agentHref(path.id)}>Its public page</a>
          </Title>
          <VerdictBanner agent={agent} />
          <NextLevel {...next} />
          <Card title="Evidence, newest first">
            {agent.onChain && (
              <p class="note">
                Its actions, attestations and penalties on chain count too, and are on its public page.
              </p>
            )}
            <EvidenceTabs view={query.show} hrefOf={(show) => pathWith(ownAgentHref(path.id), { show })} />
            <EvidenceList
              pieces={evidence}
              view={query.show}
              controls={(piece) => !piece.voidId && <Answers piece={piece} />}
            />
            <Pager next={nextCursor} />
          </Card>
        </>
      );
      return { title, section: "Console", stale: agent.stale, content };
    },
  }),
  form({
    ...ofPiece,
    operationId: "submitReply",
    path: `${PIECE}/reply`,
    summary: "Replies to a piece of evidence in public",
    fields: z.object({ text: z.string().describe("The reply, which anyone can read") }),
    async submit({ api, params, fields }) {
      await api.replyToEvidence({ path: params, body: fields });
      return { notice: "Your reply is on the agent's public page." };
    },
  }),
  form({
    ...ofPiece,
    operationId: "submitReplyRemoval",
    path: `${PIECE}/reply/remove`,
    summary: "Takes a reply away",
    async submit({ api, params }) {
      await api.removeReply({ path: params });
      return { notice: "Your reply is removed." };
    },
  }),
  form({
    ...ofPiece,
    operationId: "submitDispute",
    path: `${PIECE}/disputes`,
    summary: "Disputes a piece of evidence",
    fields: z.object({ reason: z.string() }),
    async submit({ api, params, fields }) {
      await api.disputeEvidence({ path: params, body: fields });
      return { notice: "Your dispute is with the staff. The evidence counts until they decide." };
    },
  }),
];
