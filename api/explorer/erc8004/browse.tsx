/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import type { Child, FC } from "hono/jsx";
import { VERDICT_LEVELS } from "../../../sdk/src/enums.ts";
import type { Page } from "../../core/index.ts";
import type { AgentQuery, Trait } from "../../intake/index.ts";
import { AgentLink, Card, count, Empty, Judged, NextPage, plural, sentence, Table } from "../parts/common.tsx";
import { chainName, pathWith } from "./frame.tsx";
import { Progress } from "./progress.tsx";
import type { ListedToken, Population } from "./queries.ts";

const OFFERS: Partial<Record<Trait, string>> = { mcp: "MCP", a2a: "A2A", x402: "x402" };
const FLAGS = { x402: "Takes x402", provenDomain: "Proven domain", reviewed: "Has feedback" } as const;

const Tokens: FC<{ agents: ListedToken[] }> = ({ agents }) => (
  <Table
    label="ERC-8004 agents"
    columns={["Agent", "Offers", "Verdict", "#Feedback"]}
    rows={agents.map(({ agentId, name, traits, verdict, feedbacks }) => [
      <AgentLink id={agentId} name={name} />,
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

const Choice: FC<{
  label: string;
  name: string;
  chosen: unknown;
  options: [value: string | number, text: Child][];
}> = ({ label, name, chosen, options }) => (
  <div>
    <label for={name}>{label}</label>
    <select id={name} name={name}>
      <option value="">Any</option>
      {options.map(([value, text]) => (
        <option value={value} selected={value === chosen}>
          {text}
        </option>
      ))}
    </select>
  </div>
);

const Filters: FC<{ query: AgentQuery; chainIds: number[] }> = ({ query, chainIds }) => (
  <form class="filters" action="/erc8004" aria-label="Filters">
    <Choice label="Chain" name="chainId" chosen={query.chainId} options={chainIds.map((id) => [id, chainName(id)])} />
    <Choice
      label="Protocol"
      name="protocol"
      chosen={query.protocol}
      options={(["mcp", "a2a"] as const).map((name) => [name, OFFERS[name]])}
    />
    <Choice
      label="Verdict"
      name="verdict"
      chosen={query.verdict}
      options={VERDICT_LEVELS.toReversed().map((level) => [level, sentence(level)])}
    />
    {(["owner", "wallet"] as const).map((name) => (
      <div>
        <label for={name}>{sentence(name)}</label>
        <input id={name} name={name} value={query[name]} placeholder="0x…" pattern="0x[0-9a-fA-F]{40}" />
      </div>
    ))}
    <p>
      {(Object.keys(FLAGS) as (keyof typeof FLAGS)[]).map((name) => (
        <label>
          <input type="checkbox" name={name} value="true" checked={query[name] === true} /> {FLAGS[name]}
        </label>
      ))}
      <button>Filter</button>
    </p>
  </form>
);

export const Browse: FC<{ query: AgentQuery; found: Page<ListedToken> } & Pick<Population, "chains">> = ({
  query,
  found,
  chains,
}) => (
  <Card title="Agents, newest first">
    <Filters query={query} chainIds={chains.map(({ chainId }) => chainId)} />
    {found.items.length > 0 ? (
      <Tokens agents={found.items} />
    ) : (
      <Empty>{chains.length > 0 ? "No agent matches all of these." : "No ERC-8004 agent has been read yet."}</Empty>
    )}
    <p class="note">What an agent offers is what its own file says. Feedback is counted here whoever gave it.</p>
    <NextPage path={pathWith("/erc8004", query)} cursor={found.nextCursor} />
  </Card>
);
