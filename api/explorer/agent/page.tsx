/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import type { Child, FC } from "hono/jsx";
import type { HistoryEntry } from "../../registry/index.ts";
import type { Explanation } from "../../trust/index.ts";
import { agentHref, Card, sentence } from "../parts/common.tsx";
import type { Judged } from "../queries.ts";
import { Endorsements, Identity, Sources, Token } from "./off-chain.tsx";
import { OnChain } from "./on-chain.tsx";

const Figure: FC<{ label: string; value: Child; note: string }> = ({ label, value, note }) => (
  <div>
    <dt>{label}</dt>
    <dd>
      <b>{value}</b> <span class="note">{note}</span>
    </dd>
  </div>
);

export const AgentPage: FC<Judged & { explanation: Explanation; history: HistoryEntry[]; origin: string }> = ({
  agent,
  verdict,
  explanation,
  history,
  origin,
}) => {
  const { agentId, profile, score, onChain, erc8004, verificationLevel } = agent;
  const badge = `/v1${agentHref(agentId)}/badge.svg`;
  return (
    <>
      <section class="title">
        <h1>
          <bdi>{profile?.name ?? agentId}</bdi>
        </h1>
        {profile?.name && <code>{agentId}</code>}
        {profile?.description && (
          <p class="lead" dir="auto">
            {profile.description}
          </p>
        )}
      </section>
      <section class={`verdict ${verdict.tone}`}>
        <div>
          <h2>{verdict.label}</h2>
          <p>{verdict.reason}</p>
        </div>
        <dl>
          <Figure
            label="Recent conduct"
            value={score.value}
            note={score.confidence === "none" ? "no evidence" : `${score.confidence} confidence`}
          />
          <Figure
            label="On chain"
            value={onChain?.trustScore ?? "–"}
            note={onChain?.autonomyLevel ?? "not registered"}
          />
          <Figure
            label="Verification"
            value={sentence(verificationLevel)}
            note={onChain ? (onChain.proven ? "DID proven" : "DID only claimed") : ""}
          />
        </dl>
      </section>
      <div class="grid">
        <Sources explanation={explanation} />
        {onChain && <OnChain record={onChain} history={history} />}
        {erc8004 && <Token token={erc8004} />}
        <Identity agent={agent} />
        <Endorsements agent={agent} />
        <Card title="Badge" wide>
          <p>
            <img src={badge} alt={`Agent trust: ${verdict.label}`} height="20" />
          </p>
          <code>{`[![Agent trust](${origin}${badge})](${origin}${agentHref(agentId)})`}</code>
        </Card>
      </div>
    </>
  );
};
