/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import type { FC } from "hono/jsx";
import type { Page } from "../core/index.ts";
import type { Board, LeaderboardEntry } from "../registry/index.ts";
import { PopulationCard } from "./erc8004/browse.tsx";
import type { Population } from "./erc8004/queries.ts";
import { Histogram } from "./parts/charts.tsx";
import { AgentLink, Card, Empty, Judged, plural, SearchForm, Table } from "./parts/common.tsx";
import { Pager } from "./parts/pager.tsx";
import type { Listed } from "./queries.ts";
import { isWarning } from "./tones.ts";

const TABS: Record<Board, { label: string; about: string }> = {
  score: {
    label: "Recent conduct",
    about:
      "In order of the points from recent reports. A busy agent can reach 100 and still fail often, so go by the verdict.",
  },
  trustScore: {
    label: "On chain",
    about: "In order of the trust score that contracts read. The verdict also weighs what is known off chain.",
  },
};

interface HomeProps {
  by: Board;
  board: Page<LeaderboardEntry & Listed>;
  bands: number[];
  population: Population;
}

const Ranking: FC<{ label: string; by: Board; agents: HomeProps["board"]["items"] }> = ({ label, by, agents }) => (
  <Table
    label={label}
    columns={["Agent", "Verdict", "#Score"]}
    rows={agents.map((agent) => [
      <AgentLink id={agent.agentId} name={agent.name} inactivity={agent.inactivity} />,
      <Judged verdict={agent.verdict} />,
      agent[by] ?? 0,
    ])}
  />
);

export const Home: FC<HomeProps> = ({ by, board, bands, population }) => {
  const total = bands.reduce((sum, agents) => sum + agents, 0);
  const hasErc8004 = population.chains.length + population.followed.length > 0;
  // The order is a score's, and would put a busy agent that fails often at the top.
  const { warned = [], others = [] } = Object.groupBy(board.items, ({ verdict }) =>
    isWarning(verdict.level) ? "warned" : "others",
  );
  return (
    <>
      <section class="hero">
        <h1>How far can you trust this agent?</h1>
        <p class="lead">
          One verdict with its reasons, from records on chain and from sources that have earned their say.
        </p>
        <SearchForm />
      </section>
      {hasErc8004 && <PopulationCard {...population} />}
      <div class="columns">
        <Card title="Leaderboard">
          <nav class="tabs" aria-label="Ranking">
            {Object.entries(TABS).map(([name, { label }]) => (
              <a href={`/?by=${name}`} aria-current={name === by ? "true" : undefined}>
                {label}
              </a>
            ))}
          </nav>
          <p class="note">{TABS[by].about}</p>
          {others.length > 0 && <Ranking label="Leaderboard" by={by} agents={others} />}
          {warned.length > 0 && (
            <>
              <h3>With a warning, whatever their score</h3>
              <Ranking label="Agents with a warning" by={by} agents={warned} />
            </>
          )}
          {board.items.length === 0 && hasErc8004 && (
            <Empty>
              No agent is ranked here yet. ERC-8004 feedback counts once the admin has{" "}
              <a href="/erc8004/reviewers">chosen anchors</a>.
            </Empty>
          )}
          {board.items.length === 0 && !hasErc8004 && (
            <Empty>
              No agent is ranked yet. One shows here once it is <a href="/docs#registerAgent">registered</a> or{" "}
              <a href="/docs#recordEvent">reported on</a>.
            </Empty>
          )}
          <Pager next={board.nextCursor} />
        </Card>
        <Card title="Score distribution">
          <p class="note">{plural(total, "agent")} on this leaderboard</p>
          {total > 0 && <Histogram bands={bands} />}
        </Card>
      </div>
    </>
  );
};
