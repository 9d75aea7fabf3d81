/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import type { FC } from "hono/jsx";
import { VERDICT_LEVELS } from "../../../sdk/src/enums.ts";
import type { Page } from "../../core/index.ts";
import { AGENT_FILTERS, type AgentQuery, type Trait } from "../../intake/index.ts";
import { AgentLink, Card, count, Empty, Judged, plural, sentence, Table } from "../parts/common.tsx";
import { Choice, Field, Filters, Tick } from "../parts/forms.tsx";
import { Pager } from "../parts/pager.tsx";
import { chainName } from "./frame.tsx";
import { Progress } from "./progress.tsx";
import type { ListedToken, Population } from "./queries.ts";

const OFFERS: Partial<Record<Trait, string>> = { mcp: "MCP", a2a: "A2A", x402: "x402" };
const FLAGS = { x402: "Takes x402", provenDomain: "Proven domain", reviewed: "Has feedback" } as const;

const Tokens: FC<{ agents: ListedToken[] }> = ({ agents }) => (
  <Table
    label="ERC-8004 agents"
    columns={["Agent", "Offers", "Verdict", "#Feedback"]}
    rows={agents.map(({ agentId, name, inactivity, traits, verdict, feedbacks }) => [
      <AgentLink id={agentId} name={name} inactivity={inactivity} />,
      traits.flatMap((trait) => OFFERS[trait] ?? []).join(", "),
      <Judged verdict={verdict} />,
      count(feedbacks),
    ])}
  />
);

export const PopulationCard: FC<Population> = ({ chains, followed, agents }) => (
  <div class="stacked">
    <Card title="ERC-8004">
      <Progress chains={followed} />
      <p>
        {chains.map(({ chainId, agents }) => `${plural(agents, "agent")} on ${chainName(chainId)}`).join(", ") ||
          "No agent has been read yet"}
        .
      </p>
      <nav class="links" aria-label="Browse ERC-8004">
        <a href="/erc8004">Browse all</a>
        <a href="/erc8004?protocol=mcp">MCP agents</a>
        <a href="/erc8004?protocol=a2a">A2A agents</a>
        <a href="/erc8004?x402=true">Agents that take x402</a>
      </nav>
      {agents.length > 0 && <Tokens agents={agents} />}
    </Card>
  </div>
);

const ANY = ["", "Any"] as const;

const AgentFilters: FC<{ query: AgentQuery; chainIds: number[] }> = ({ query, chainIds }) => (
  <Filters action="/erc8004">
    <Choice
      label="Chain"
      name="chainId"
      value={query.chainId}
      options={[ANY, ...chainIds.map((id) => [id, chainName(id)] as const)]}
    />
    <Choice label="Protocol" name="protocol" value={query.protocol} options={[ANY, ["mcp", "MCP"], ["a2a", "A2A"]]} />
    <Choice
      label="Verdict"
      name="verdict"
      value={query.verdict}
      options={[ANY, ...VERDICT_LEVELS.toReversed().map((level) => [level, sentence(level)] as const)]}
    />
    {(["owner", "wallet"] as const).map((name) => (
      <Field label={sentence(name)} name={name} value={query[name]} placeholder="0x…" pattern="0x[0-9a-fA-F]{40}" />
    ))}
    <div class="ticks">
      {(Object.keys(FLAGS) as (keyof typeof FLAGS)[]).map((name) => (
        <Tick label={FLAGS[name]} name={name} value={query[name]} />
      ))}
    </div>
  </Filters>
);

export const Browse: FC<{
  query: AgentQuery;
  found: Page<ListedToken>;
  total: number;
  chains: { chainId: number }[];
}> = ({ query, found, total, chains }) => (
  <Card title={`${plural(total, "agent")}, newest first`}>
    <AgentFilters query={query} chainIds={chains.map(({ chainId }) => chainId)} />
    {found.items.length > 0 ? (
      <Tokens agents={found.items} />
    ) : (
      <Empty>
        {Object.keys(AGENT_FILTERS).some((name) => name in query)
          ? "No agent matches all of these."
          : "No ERC-8004 agent has been read yet."}
      </Empty>
    )}
    <p class="note">What an agent offers is what its own file says. Feedback is counted here whoever gave it.</p>
    <Pager next={found.nextCursor} />
  </Card>
);
