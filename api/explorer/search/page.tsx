/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import { z } from "@hono/zod-openapi";
import type { FC } from "hono/jsx";
import { type Db, PAGE_QUERY, type Page } from "../../core/index.ts";
import { findAgents, findById } from "../../search/index.ts";
import { DOUBTS, type Found, type Subject } from "../../trust/index.ts";
import { VerdictBanner } from "../agent/verdict.tsx";
import { AgentLink, Card, Empty, Judged, plural, SearchForm, Table } from "../parts/common.tsx";
import { offsetOf, pageAmong, Pager } from "../parts/pager.tsx";
import { listed, type Listed } from "../queries.ts";
import { page } from "../site/page.ts";
import type { Served } from "../site/site.ts";
import { subjectIn } from "./subject.ts";

const FOUND_AT_MOST = 200;
/** Each makes this server fetch a domain's files, and a visitor has no quota. */
const DOMAIN_LOOK_UPS_A_MINUTE = 30;

const Agents: FC<{ label: string; agents: Listed[] }> = ({ label, agents }) => (
  <Table
    label={label}
    columns={["Agent", "Verdict"]}
    rows={agents.map(({ agentId, verdict, ...named }) => [
      <AgentLink id={agentId} {...named} />,
      <Judged verdict={verdict} />,
    ])}
  />
);

const LookedUp: FC<{ subject: Subject; found: Found; agents: Listed[] }> = ({
  subject: { wallet, url },
  found,
  agents,
}) => {
  const kind = wallet ? "wallet" : "site";
  return (
    <>
      <p class="lead">
        The {kind} <code>{wallet ?? url}</code>
      </p>
      {found.doubt && (
        <p class="callout" role="status">
          This may be out of date: {DOUBTS[found.doubt]}.
        </p>
      )}
      <VerdictBanner agent={found.finding} />
      <Card title={`${agents.length > 0 ? plural(agents.length, "agent") : "No agent"} behind this ${kind}`}>
        {agents.length > 0 ? (
          <Agents label={`Agents behind this ${kind}`} agents={agents} />
        ) : (
          <Empty>No agent that is known here stands for it. That speaks neither for it nor against it.</Empty>
        )}
        {agents.length > 1 && (
          <p class="note">The verdict is the worst of these if any has a warning, and otherwise the best.</p>
        )}
      </Card>
    </>
  );
};

const Matches: FC<Page<Listed> & { title: string }> = ({ items, nextCursor, title }) => (
  <Card title={title}>
    {items.length > 0 ? (
      <Agents label="Agents found" agents={items} />
    ) : (
      <Empty>
        Nothing matches. Try a whole id, a wallet, a URL, a part of a name, or a word for the job. An agent that is not
        known here has no record.
      </Empty>
    )}
    <Pager next={nextCursor} />
  </Card>
);

const withVerdicts = (db: Db, ids: string[], now: Date): Promise<Listed[]> =>
  listed(
    db,
    ids.map((agentId) => ({ agentId })),
    now,
  );

export const searchPage: Served = page({
  operationId: "showSearch",
  path: "/search",
  summary: "Agents by id, name or job, and the verdict on a wallet or a URL",
  audience: "anyone",
  query: z.object({ q: z.string().trim().max(2048).default(""), ...PAGE_QUERY }),
  async show({ db, query: { q, ...query }, now, stale, address, site: { lookUp, limiter } }) {
    const asked = query.cursor === undefined ? subjectIn(q) : undefined;
    const rule = "look-ups of sites a minute from one address";
    const beforeFetch = async (): Promise<void> =>
      void (await limiter?.take(`look-ups:${address()}`, DOMAIN_LOOK_UPS_A_MINUTE, rule, now));
    const most = Math.min(FOUND_AT_MOST, offsetOf(query) + query.limit + 1);
    const [found, ids] = await Promise.all([
      asked && lookUp({ db, now }, asked.subject, { beforeFetch }),
      // The words in a URL would find unrelated agents, whose verdicts could be taken for its own.
      q === "" ? [] : asked?.isCertain ? findById(db, q) : findAgents(db, q, most),
    ]);
    const behind = found?.agents.map(({ agentId, verdict }) => ({ agentId, verdict })) ?? [];
    const isAnswered = asked && found && (asked.isCertain || behind.length > 0 || ids.length === 0);
    const { items, nextCursor } = pageAmong(ids, query);
    const others = items.filter((id) => !behind.some(({ agentId }) => agentId === id));
    const title = isAnswered
      ? "Other agents that match, which do not stand for it"
      : nextCursor === null && !query.cursor
        ? plural(items.length, "agent")
        : "Agents, the best match first";
    // A domain's own view of an agent can differ from the agent's page, so these keep the verdicts that were found.
    const agents = (await listed(db, behind, now)).map((one, index) => ({ ...one, ...behind[index] }));
    const content = (
      <>
        <section class="hero">
          <h1>Search</h1>
          <SearchForm text={q} />
        </section>
        {isAnswered && <LookedUp subject={asked.subject} {...{ found, agents }} />}
        {(!isAnswered || others.length > 0) && (
          <Matches items={await withVerdicts(db, others, now)} {...{ nextCursor, title }} />
        )}
      </>
    );
    return { title: "Search", section: "Agents", stale, content };
  },
});
