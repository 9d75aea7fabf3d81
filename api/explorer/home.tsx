/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import type { FC } from "hono/jsx";
import type { Page } from "../core/index.ts";
import type { Board, LeaderboardEntry } from "../registry/index.ts";
import { FOUND_AT_MOST, type listingsOf } from "../search/index.ts";
import { Bar, Histogram } from "./parts/charts.tsx";
import { AgentLink, Card, Empty, NextPage, Pill, plural, SearchForm, Table } from "./parts/common.tsx";
import type { Judged } from "./queries.ts";
import { toneOfScore } from "./tones.ts";

const TABS: Record<Board, { label: string; about: string }> = {
  score: {
    label: "Recent conduct",
    about: "What sources that count have reported lately. 50 is neutral, and fake raters move nothing.",
  },
  trustScore: { label: "On chain", about: "The trust score that contracts read. A new agent has 20." },
};

interface HomeProps {
  by: Board;
  board: Page<LeaderboardEntry>;
  listings: Awaited<ReturnType<typeof listingsOf>>;
  bands: number[];
}

export const Home: FC<HomeProps> = ({ by, board, listings, bands }) => {
  const total = bands.reduce((sum, agents) => sum + agents, 0);
  const rows = board.items.map(({ position, agentId, autonomyLevel, ...scores }) => {
    const [score, listed] = [scores[by] ?? 0, listings.get(agentId)];
    return [
      position,
      <AgentLink id={agentId} name={listed?.name} />,
      <span class="scored">
        <b>{score}</b> <Bar value={score} max={100} tone={toneOfScore(score)} />
      </span>,
      listed?.isQuarantined ? <Pill tone="bad">Quarantined</Pill> : <Pill>{autonomyLevel ?? "Off chain"}</Pill>,
    ];
  });
  return (
    <>
      <section class="hero">
        <h1>How far can you trust this agent?</h1>
        <p class="lead">Records on chain, attestations by validators, and scores that fake raters cannot move.</p>
        <SearchForm />
      </section>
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
          {rows.length > 0 ? (
            <Table label="Leaderboard" columns={["#Rank", "Agent", "Score", "Status"]} rows={rows} />
          ) : (
            <Empty>
              No agents yet. <a href="/docs#registerAgent">Register one</a>,{" "}
              <a href="/docs#recordEvent">report on one</a>, or start the server with <code>--demo</code>.
            </Empty>
          )}
          <NextPage path={`/?by=${by}`} cursor={board.nextCursor} />
        </Card>
        <Card title="Score distribution">
          <p class="note">{plural(total, "agent")} on this leaderboard</p>
          {total > 0 && <Histogram bands={bands} />}
        </Card>
      </div>
    </>
  );
};

export const Results: FC<{ text: string; found: Judged[] }> = ({ text, found }) => (
  <>
    <section class="hero">
      <h1>Search</h1>
      <SearchForm text={text} />
    </section>
    <Card title={found.length === FOUND_AT_MOST ? `The first ${FOUND_AT_MOST} agents` : plural(found.length, "agent")}>
      {found.length > 0 ? (
        <Table
          label="Agents found"
          columns={["Agent", "#Score", "Verdict"]}
          rows={found.map(({ agent, verdict }) => [
            <AgentLink id={agent.agentId} name={agent.profile?.name} />,
            agent.score.value,
            <Pill tone={verdict.tone}>{verdict.label}</Pill>,
          ])}
        />
      ) : (
        <Empty>
          Nothing matches. Try a whole id, a part of a name, or a word for the job. An agent that is not known here has
          no record.
        </Empty>
      )}
    </Card>
  </>
);
