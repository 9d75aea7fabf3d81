/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import { z } from "@hono/zod-openapi";
import { listErc8004Chains } from "../../chain/index.ts";
import { AgentId, PAGE_QUERY } from "../../core/index.ts";
import {
  AGENT_FILTERS,
  countMatching,
  listFeedback,
  listReviewers,
  listTags,
  requireTokenAgent,
  ReviewerQuery,
} from "../../intake/index.ts";
import { agentHref, Card, Empty } from "../parts/common.tsx";
import { Pager } from "../parts/pager.tsx";
import { isIn } from "../site/audience.ts";
import { page } from "../site/page.ts";
import type { Served } from "../site/site.ts";
import { Browse } from "./browse.tsx";
import { Frame } from "./frame.tsx";
import { Progress } from "./progress.tsx";
import { listTokens } from "./queries.ts";
import { Feedback, Reviewers, Tags } from "./tables.tsx";

const section = "ERC-8004";

export const erc8004Pages: Served[] = [
  page({
    operationId: "showErc8004Agents",
    path: "/erc8004",
    summary: "ERC-8004 agents, with filters",
    audience: "anyone",
    query: z.object({ ...AGENT_FILTERS, ...PAGE_QUERY }),
    async show({ db, query, now }) {
      const [found, total, chains] = await Promise.all([
        listTokens(db, query, now),
        countMatching(db, query),
        listErc8004Chains(db),
      ]);
      const content = (
        <Frame tab="Agents" lead="Agents from the ERC-8004 registries, with the same verdict as any other.">
          <Progress chains={chains} />
          <Browse {...{ query, found, total, chains }} />
        </Frame>
      );
      return { title: "ERC-8004 agents", section, content };
    },
  }),
  page({
    operationId: "showErc8004Reviewers",
    path: "/erc8004/reviewers",
    summary: "Who gives ERC-8004 feedback",
    audience: "anyone",
    query: ReviewerQuery,
    async show({ db, query }) {
      const { agentId } = query;
      const { items, nextCursor } = await listReviewers(db, query);
      const content = (
        <Frame
          tab="Reviewers"
          lead="Feedback counts by its reviewer's weight. A long list of reviews is easy to fake, so weight comes only from anchors: wallets whose holders the registry's admin knows."
        >
          <Card title={agentId ? "The reviewers of one agent" : "By the number of agents rated"}>
            {agentId && <a href={agentHref(agentId)}>{agentId}</a>}
            {items.length > 0 ? <Reviewers reviewers={items} agentId={agentId} /> : <Empty>No reviewers yet.</Empty>}
            <Pager next={nextCursor} />
          </Card>
        </Frame>
      );
      return { title: "ERC-8004 reviewers", section, content };
    },
  }),
  page({
    operationId: "showErc8004Tags",
    path: "/erc8004/tags",
    summary: "The tags of ERC-8004 feedback, and their scales",
    audience: "anyone",
    query: z.object(PAGE_QUERY),
    async show({ db, query, caller, site: { scales } }) {
      const { items, nextCursor } = await listTags(db, scales, query);
      const content = (
        <Frame tab="Tags" lead="Values have no common scale, so feedback is scored only if its tag has one.">
          <Card title="The commonest first">
            {isIn("admin", caller) && (
              <p class="note">
                You add scales with a setting such as <code>ERC8004_TAGS=trust=0..100,responseTime=5000..0</code>, worst
                first. Old feedback is then scored too.
              </p>
            )}
            {items.length > 0 ? <Tags tags={items} /> : <Empty>No feedback yet.</Empty>}
            <Pager next={nextCursor} />
          </Card>
        </Frame>
      );
      return { title: "ERC-8004 tags", section, content };
    },
  }),
  page({
    operationId: "showErc8004Feedback",
    path: "/erc8004/feedback",
    summary: "All ERC-8004 feedback on one agent",
    audience: "anyone",
    query: z.object({ agentId: AgentId, ...PAGE_QUERY }),
    async show({ db, query, site: { scales } }) {
      const { agentId } = query;
      const { items, nextCursor } = await listFeedback(db, await requireTokenAgent(db, agentId), scales, query);
      const content = (
        <Frame lead="Feedback as it was given. What is scored still counts only by its reviewer's weight.">
          <Card title="Newest first">
            <a href={agentHref(agentId)}>{agentId}</a>
            {items.length > 0 ? <Feedback feedback={items} /> : <Empty>No feedback yet.</Empty>}
            <Pager next={nextCursor} />
          </Card>
        </Frame>
      );
      return { title: "ERC-8004 feedback", section, content };
    },
  }),
];
