/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import { z } from "@hono/zod-openapi";
import type { FC } from "hono/jsx";
import type { Output, Schemas } from "../../../sdk/src/index.ts";
import { AgentId, PAGE_QUERY, PublicId } from "../../core/index.ts";
import { isKnownAgent } from "../../trust/index.ts";
import { VerdictBanner } from "../agent/verdict.tsx";
import { EvidenceList, EvidenceTabs, EvidenceView } from "../owner/evidence.tsx";
import { agentHref, Card, Title } from "../parts/common.tsx";
import { Action, Field } from "../parts/forms.tsx";
import { Pager } from "../parts/pager.tsx";
import { pathWith } from "../site/address.ts";
import { form } from "../site/form.ts";
import { page } from "../site/page.ts";
import type { Served } from "../site/site.ts";
import { evidenceHref, PATHS } from "./paths.ts";
import { Reasoned } from "./reasons.tsx";
import { Overrule } from "./standing.tsx";

type Status = Output<"getAgent">["standing"]["status"];

const STANDINGS: Record<Status, { text: string; verbs: Parameters<typeof Overrule>[0]["verb"][] }> = {
  active: { text: "It is neither banned nor in quarantine.", verbs: ["quarantine", "ban"] },
  quarantine: {
    text: "It is in quarantine, and stays in the inbox until that is lifted or it is banned.",
    verbs: ["reactivate", "ban"],
  },
  banned: { text: "It is banned.", verbs: ["reactivate"] },
};

const Controls: FC<{ piece: Schemas["Evidence"] }> = ({
  piece: { id, agentId, source, importId, voidId, reply, dispute },
}) =>
  voidId ? (
    <a href={`${PATHS.voids}/${voidId}`}>The void that holds it</a>
  ) : (
    <>
      {dispute?.status === "open" && <a href={`${PATHS.disputes}/${dispute.id}`}>Decide the dispute</a>}
      <Reasoned action={PATHS.voids} hidden={{ evidenceId: id }} folded="Void" isGrave>
        Void this piece
      </Reasoned>
      <a href={pathWith(PATHS.voids, { source, importId })}>Void more from this source{importId && " or import"}</a>
      {reply !== null && (
        <Action action={`${PATHS.evidence}/${id}/reply/remove`} hidden={{ id: agentId }} look="danger">
          Remove the reply
        </Action>
      )}
    </>
  );

const Case: FC<{
  agent: Output<"getAgent">;
  found: Output<"listEvidence">;
  view: z.infer<typeof EvidenceView>;
  isAdmin: boolean;
}> = ({ agent, found, view, isAdmin }) => {
  const { agentId, profile, standing } = agent;
  return (
    <>
      <Title text={profile?.name ?? agentId}>
        <code>{agentId}</code> · <a href={agentHref(agentId)}>Its public page</a>
        {isAdmin && (
          <>
            {" "}
            · <a href={pathWith(PATHS.audit, { agentId })}>Its audit log</a>
          </>
        )}
      </Title>
      <VerdictBanner agent={agent} />
      <Card title="Standing">
        <p>{STANDINGS[standing.status].text}</p>
        <div class="actions">
          {STANDINGS[standing.status].verbs.map((verb) => (
            <Overrule id={agentId} verb={verb} />
          ))}
        </div>
      </Card>
      <Card title="Evidence, newest first">
        <EvidenceTabs view={view} hrefOf={(show) => evidenceHref(agentId, show)} />
        <EvidenceList pieces={found.evidence} view={view} controls={(piece) => <Controls piece={piece} />} />
        <Pager next={found.nextCursor} />
      </Card>
    </>
  );
};

const LookUp: FC<{ unknown: string | undefined }> = ({ unknown }) => (
  <>
    <Title text="Evidence">See all that is said of an agent, void what is false, and ban or lift.</Title>
    <Card title="Open an agent">
      {unknown && (
        <p class="callout" role="status">
          Nothing is known of an agent with this id. Try the <a href={pathWith("/search", { q: unknown })}>search</a>.
        </p>
      )}
      <form class="form row" action={PATHS.evidence}>
        <Field label="The agent's id" name="agentId" value={unknown} required />
        <button>Open</button>
      </form>
    </Card>
  </>
);

export const evidencePages: Served[] = [
  page({
    operationId: "showEvidence",
    path: PATHS.evidence,
    summary: "An agent's standing and evidence, for staff to decide about",
    audience: "staff",
    menu: { group: "Staff", label: "Evidence" },
    query: z.object({
      agentId: z.string().max(2048).optional().describe("Whose evidence"),
      show: EvidenceView,
      ...PAGE_QUERY,
    }),
    async show({ api, db, caller, query: { agentId, ...query } }) {
      const id = AgentId.safeParse(agentId).data;
      if (id === undefined || !(await isKnownAgent(db, id)))
        return { title: "Evidence", section: "Console", content: <LookUp unknown={agentId} /> };
      const [agent, found] = await Promise.all([
        api.getAgent({ path: { id } }),
        api.listEvidence({ path: { id }, query }),
      ]);
      const content = <Case {...{ agent, found }} view={query.show} isAdmin={caller.isAdmin} />;
      return { title: agent.profile?.name ?? id, section: "Console", stale: agent.stale, content };
    },
  }),
  form({
    operationId: "submitReplyRemovalByStaff",
    path: `${PATHS.evidence}/{evidenceId}/reply/remove`,
    summary: "Takes an owner's reply off the agent's page",
    audience: "staff",
    params: z.object({ evidenceId: PublicId }),
    fields: z.object({ id: z.string().describe("The agent's id") }),
    async submit({ api, params, fields }) {
      await api.removeReply({ path: { ...params, ...fields } });
      return { notice: "The reply is removed. The audit log keeps its words." };
    },
  }),
];
