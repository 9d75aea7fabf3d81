/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import { z } from "@hono/zod-openapi";
import { AgentId, endpoint, type Endpoint, PAGE_QUERY } from "../../core/index.ts";
import {
  AGENT_FILTERS,
  listFeedback,
  listReviewers,
  listTags,
  requireTokenAgent,
  ReviewerQuery,
} from "../../intake/index.ts";
import { asPage, type PageOptions, shown } from "../pages.ts";
import { agentHref, Card, Empty, NextPage } from "../parts/common.tsx";
import { Browse } from "./browse.tsx";
import { Frame, pathWith } from "./frame.tsx";
import { Progress } from "./progress.tsx";
import { listTokens, populationOf } from "./queries.ts";
import { Feedback, Reviewers, Tags } from "./tables.tsx";

const section = "ERC-8004";

/** A form sends the fields that were left empty too. */
const FORM_FILTERS = Object.fromEntries(
  Object.entries(AGENT_FILTERS).map(([name, schema]) => [
    name,
    z.preprocess((value) => (value === "" ? undefined : value), schema).optional(),
  ]),
) as unknown as typeof AGENT_FILTERS;

export function erc8004Pages({ scales }: PageOptions): Endpoint[] {
  return [
    endpoint({
      ...asPage,
      operationId: "showErc8004Agents",
      path: "/erc8004",
      summary: "ERC-8004 agents, with filters",
      query: z.object({ ...FORM_FILTERS, ...PAGE_QUERY }),
      async handle({ db, query, now }) {
        const [found, { chains, followed }] = await Promise.all([listTokens(db, query, now), populationOf(db, now)]);
        return shown(
          { title: "ERC-8004 agents", section },
          <Frame tab="Agents" lead="Agents from the ERC-8004 registries, with the same verdict as any other.">
            <Progress chains={followed} />
            <Browse {...{ query, found, chains }} />
          </Frame>,
        );
      },
    }),
    endpoint({
      ...asPage,
      operationId: "showErc8004Reviewers",
      path: "/erc8004/reviewers",
      summary: "Who gives ERC-8004 feedback",
      query: ReviewerQuery,
      async handle({ db, query }) {
        const { agentId } = query;
        const { items, nextCursor } = await listReviewers(db, query);
        return shown(
          { title: "ERC-8004 reviewers", section },
          <Frame
            tab="Reviewers"
            lead="Feedback counts by its reviewer's weight. Make anchors of wallets whose holders you know: a long list of reviews is easy to fake."
          >
            <Card title={agentId ? "The reviewers of one agent" : "By the number of agents rated"}>
              {agentId && <a href={agentHref(agentId)}>{agentId}</a>}
              {items.length > 0 ? <Reviewers reviewers={items} agentId={agentId} /> : <Empty>No reviewers yet.</Empty>}
              <NextPage path={pathWith("/erc8004/reviewers", query)} cursor={nextCursor} />
            </Card>
          </Frame>,
        );
      },
    }),
    endpoint({
      ...asPage,
      operationId: "showErc8004Tags",
      path: "/erc8004/tags",
      summary: "The tags of ERC-8004 feedback, and their scales",
      query: z.object(PAGE_QUERY),
      async handle({ db, query }) {
        const { items, nextCursor } = await listTags(db, scales, query);
        return shown(
          { title: "ERC-8004 tags", section },
          <Frame tab="Tags" lead="Values have no common scale, so feedback is scored only if its tag has one.">
            <Card title="The commonest first">
              <p class="note">
                The admin adds scales with a setting such as <code>ERC8004_TAGS=trust=0..100,responseTime=5000..0</code>
                , worst first. Old feedback is then scored too.
              </p>
              {items.length > 0 ? <Tags tags={items} /> : <Empty>No feedback yet.</Empty>}
              <NextPage path={pathWith("/erc8004/tags", query)} cursor={nextCursor} />
            </Card>
          </Frame>,
        );
      },
    }),
    endpoint({
      ...asPage,
      operationId: "showErc8004Feedback",
      path: "/erc8004/feedback",
      summary: "All ERC-8004 feedback on one agent",
      query: z.object({ agentId: AgentId, ...PAGE_QUERY }),
      problems: [404],
      async handle({ db, query }) {
        const { agentId } = query;
        const { items, nextCursor } = await listFeedback(db, await requireTokenAgent(db, agentId), scales, query);
        return shown(
          { title: "ERC-8004 feedback", section },
          <Frame lead="Feedback as it was given. What is scored still counts only by its reviewer's weight.">
            <Card title="Newest first">
              <a href={agentHref(agentId)}>{agentId}</a>
              {items.length > 0 ? <Feedback feedback={items} /> : <Empty>No feedback yet.</Empty>}
              <NextPage path={pathWith("/erc8004/feedback", query)} cursor={nextCursor} />
            </Card>
          </Frame>,
        );
      },
    }),
  ];
}
