/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import type { FC } from "hono/jsx";
import type { Explanation } from "../../trust/index.ts";
import type { Overview } from "../overview/overview.ts";
import { Card, count, Day, Empty, Facts, plural, sentence, signed, Table } from "../parts/common.tsx";

const SOURCES_SHOWN = 10;

export const Sources: FC<{ explanation: Explanation }> = ({
  explanation: { sources, countedSources, chainPoints, discounted },
}) => {
  const rows = sources.slice(0, SOURCES_SHOWN).map(({ source, reason, weight, evidence, points }) => [
    <span class="who">
      <code>{source}</code> {reason}
    </span>,
    weight,
    count(evidence),
    signed(points),
  ]);
  const share = (part: number): string => (part < discounted.evidence ? count(part) : part === 1 ? "It" : "All");
  if (chainPoints !== 0) rows.push(["Attestations and penalties on chain", 1, "", signed(chainPoints)]);
  return (
    <Card title="Which sources count, and why" wide>
      {discounted.evidence > 0 && (
        <p class="callout">
          <b>Ignored: {plural(discounted.evidence, "report")}.</b>{" "}
          {discounted.fromSourcesWithoutWeight > 0 &&
            `${share(discounted.fromSourcesWithoutWeight)} came from sources that nobody trusted vouches for. `}
          {discounted.praiseOwedToTheAgent > 0 &&
            `${share(discounted.praiseOwedToTheAgent)} came from sources that owe their weight to this agent.`}
        </p>
      )}
      {rows.length > 0 ? (
        <Table label="Sources" columns={["Source", "#Weight", "#Reports", "#Points"]} rows={rows} />
      ) : (
        <Empty>No source that counts has reported on it.</Empty>
      )}
      {countedSources > SOURCES_SHOWN && (
        <p class="note">
          The {SOURCES_SHOWN} of {count(countedSources)} that move the score most.
        </p>
      )}
    </Card>
  );
};

export const Identity: FC<{ agent: Overview }> = ({ agent: { verification, profile, onChain } }) => (
  <Card title="Verification">
    <Facts
      facts={{
        Level: sentence(verification.level),
        "Its DID": onChain && (onChain.proven ? "Proven" : "Only claimed: anyone could have registered it"),
        "Signing key": verification.keyBound ? "Bound" : "None",
        "Owner's email": verification.emailVerified ? "Verified" : "Not verified",
        "Challenges solved": verification.challengesSolved,
        "Vouched for by": verification.vouchedBy.join(", "),
        "Statements by": verification.statements.map(({ provider }) => provider).join(", "),
        Endpoint: profile?.endpoint && <code>{profile.endpoint}</code>,
        Intents: profile?.intents?.join(", "),
      }}
    />
  </Card>
);

export const Endorsements: FC<{ agent: Overview }> = ({ agent: { endorsements } }) => (
  <Card title="Endorsements">
    {!endorsements.some(({ weight }) => weight > 0) && <Empty>No source that counts has endorsed it.</Empty>}
    {endorsements
      .filter(({ weight }) => weight > 0)
      .map(({ source, message, weight, createdAt }) => (
        <figure>
          {message && <blockquote dir="auto">{message}</blockquote>}
          <figcaption class="note">
            <code>{source}</code> · weight {weight} · <Day time={createdAt} />
          </figcaption>
        </figure>
      ))}
  </Card>
);

export const Token: FC<{ token: NonNullable<Overview["erc8004"]> }> = ({ token }) => (
  <Card title="ERC-8004" wide>
    {token.feedback.notice && <p class="callout">{token.feedback.notice}</p>}
    <Facts
      facts={{
        Owner: token.owner && <code>{token.owner}</code>,
        Wallet: token.agentWallet && <code>{token.agentWallet}</code>,
        "Last changed hands": token.ownerChanges[0] && <Day time={token.ownerChanges[0].at} />,
        Feedback: `${count(token.feedback.total)}, of which ${count(token.feedback.revoked)} revoked`,
        "Registration file": sentence(token.fileStatus),
      }}
    />
    {token.warnings.length > 0 && (
      <ul class="note">
        {token.warnings.map((warning) => (
          <li>{warning}</li>
        ))}
      </ul>
    )}
  </Card>
);
