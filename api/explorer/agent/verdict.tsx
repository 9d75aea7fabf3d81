/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import type { FC } from "hono/jsx";
import type { Overview } from "../overview/overview.ts";
import { Card, Facts, Noted, sentence } from "../parts/common.tsx";
import { TONES } from "../tones.ts";
import { ADVICE } from "../wording.ts";

export const VerdictBanner: FC<{ agent: Pick<Overview, "verdict"> & Partial<Pick<Overview, "standing">> }> = ({
  agent: { verdict, standing },
}) => (
  <section class={`verdict ${TONES[verdict.level]}`}>
    <div>
      <h2>
        <small>Verdict</small> {sentence(verdict.level)}
      </h2>
      <p>{ADVICE[verdict.level]}</p>
    </div>
    <div>
      <ul aria-label="Reasons, the gravest first">
        {verdict.reasons.map(({ text }) => (
          <li>{text}</li>
        ))}
      </ul>
      {standing && standing.status !== "active" && standing.reason && (
        <p>
          <b>Reason for the {standing.status === "banned" ? "ban" : "quarantine"}:</b> <bdi>{standing.reason}</bdi>
        </p>
      )}
    </div>
  </section>
);

export const Scores: FC<{ agent: Overview }> = ({ agent: { score, onChain } }) => (
  <Card title="Scores">
    <p class="note">Each answers a narrower question than the verdict does.</p>
    <Facts
      facts={{
        "Recent conduct":
          score.confidence === "none" ? (
            <Noted note="Every agent starts at 50.">No evidence that counts</Noted>
          ) : (
            <Noted note="Points for recent reports, from a neutral 50. It is a sum, so a busy agent can reach 100 and still fail often.">
              {score.value} of 100
            </Noted>
          ),
        "On chain": onChain ? (
          <Noted note="The trust score that contracts read. A new agent has 20, and reports off chain do not move it.">
            {onChain.trustScore} of 100
          </Noted>
        ) : (
          "Not registered"
        ),
      }}
    />
  </Card>
);
