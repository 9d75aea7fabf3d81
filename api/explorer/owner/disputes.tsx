/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import { z } from "@hono/zod-openapi";
import type { FC } from "hono/jsx";
import type { Schemas } from "../../../sdk/src/index.ts";
import { PAGE_QUERY } from "../../core/index.ts";
import { SourceName } from "../agent/off-chain.tsx";
import { Card, Day, Pill, sentence, Title } from "../parts/common.tsx";
import { Entries, Entry, Quote } from "../parts/entries.tsx";
import { Pager } from "../parts/pager.tsx";
import { page } from "../site/page.ts";
import type { Served } from "../site/site.ts";
import type { Tone } from "../tones.ts";
import { ownAgentHref } from "./agents.tsx";

const STATUS_TONES: Record<Schemas["Dispute"]["status"], Tone> = {
  open: "mixed",
  upheld: "good",
  dismissed: "unknown",
};

export const DisputeEntry: FC<{ dispute: Schemas["Dispute"]; href: string }> = ({ dispute, href }) => {
  const { status, agentId, evidence, reason, decisionReason, createdAt } = dispute;
  return (
    <Entry
      time={createdAt}
      head={
        <>
          <Pill tone={STATUS_TONES[status]}>{sentence(status)}</Pill>
          <a href={href}>
            <bdi>{agentId}</bdi>
          </a>
        </>
      }
    >
      <p>
        <bdi>{sentence(evidence.eventType)}</bdi>, reported by{" "}
        <SourceName id={evidence.source} name={evidence.sourceName} /> for <Day time={evidence.createdAt} />
      </p>
      <Quote by="The owner" text={reason} />
      <Quote by="Staff" text={decisionReason} />
    </Entry>
  );
};

export const ownDisputePages: Served[] = [
  page({
    operationId: "showOwnDisputes",
    path: "/console/disputes",
    summary: "The account's disputes, and what staff decided",
    audience: "account",
    menu: { group: "Agents", label: "Your disputes" },
    query: z.object(PAGE_QUERY),
    async show({ api, query }) {
      const { disputes, nextCursor } = await api.listOwnDisputes({ query });
      const content = (
        <>
          <Title text="Your disputes">
            If staff uphold a dispute, the evidence is void and counts nowhere. Until then it counts.
          </Title>
          <Card title="Newest first">
            <Entries
              label="Disputes"
              empty="You have disputed nothing. To do so, open one of your agents."
              items={disputes.map((dispute) => (
                <DisputeEntry dispute={dispute} href={ownAgentHref(dispute.agentId)} />
              ))}
            />
            <Pager next={nextCursor} />
          </Card>
        </>
      );
      return { title: "Your disputes", section: "Console", content };
    },
  }),
];
