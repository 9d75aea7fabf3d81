/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import type { FC } from "hono/jsx";
import { agentHref, Card, Inactive } from "../parts/common.tsx";
import type { AgentFacts } from "../queries.ts";
import { ChangeCards } from "./changes.tsx";
import { Identity } from "./identity.tsx";
import { Endorsements, Sources } from "./off-chain.tsx";
import { OnChain } from "./on-chain.tsx";
import { OutcomesOverTime, Reliability } from "./reliability.tsx";
import { Reviewed, Token } from "./token.tsx";
import { Scores, VerdictBanner } from "./verdict.tsx";

export const AgentPage: FC<AgentFacts & { origin: string }> = ({
  agent,
  timeline,
  explanation,
  history,
  isOwnRecord,
  reviews,
  inactivity,
  changes,
  origin,
}) => {
  const { agentId, profile, verdict, onChain, erc8004 } = agent;
  const badge = `/v1${agentHref(agentId)}/badge.svg`;
  return (
    <>
      <section class="title">
        <h1>
          <bdi>{profile?.name ?? agentId}</bdi>
        </h1>
        {profile?.name && <code>{agentId}</code>} {inactivity && <Inactive why={inactivity} />}
      </section>
      <VerdictBanner agent={agent} />
      <div class="grid">
        <Reliability agent={agent} />
        <OutcomesOverTime timeline={timeline} reliability={agent.reliability} />
        <Sources explanation={explanation} actions={onChain?.stats.totalActions ?? 0} />
        <ChangeCards agentId={agentId} {...changes} />
        {erc8004 && reviews && <Reviewed token={erc8004} {...reviews} />}
        {erc8004 && <Token token={erc8004} />}
        <Identity agent={agent} />
        <Scores agent={agent} />
        {onChain && <OnChain record={onChain} history={history} isOwn={isOwnRecord} />}
        <Endorsements agent={agent} />
        <Card title="Badge">
          <p>
            <img src={badge} alt={`Agent trust: ${verdict.level}`} height="20" />
          </p>
          <code>{`[![Agent trust](${origin}${badge})](${origin}${agentHref(agentId)})`}</code>
        </Card>
      </div>
    </>
  );
};
