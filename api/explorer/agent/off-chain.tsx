/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import type { FC } from "hono/jsx";
import { accountLabelOf } from "../../accounts/index.ts";
import type { Explanation } from "../../trust/index.ts";
import type { Overview } from "../overview/overview.ts";
import { Card, count, Day, Empty, plural, signed, Table } from "../parts/common.tsx";

const SOURCES_SHOWN = 10;

/** Anyone can take any name, so something that the source cannot take always stands beside it. */
export const SourceName: FC<{ id: string; name: string }> = ({ id, name }) => {
  const label = accountLabelOf(id);
  if (name === id) return <code>{id}</code>;
  return (
    <span>
      <b>
        <bdi>{name}</bdi>
      </b>{" "}
      {label === undefined ? <code>{id}</code> : label !== name && <span class="note">{label}</span>}
    </span>
  );
};

export const Sources: FC<{ explanation: Explanation; actions: number }> = ({
  explanation: { sources, countedSources, chainPoints, discounted },
  actions,
}) => {
  const rows = sources.slice(0, SOURCES_SHOWN).map(({ source, name, reasonWithNames, weight, evidence, points }) => [
    <span class="who">
      <SourceName id={source} name={name} /> <span class="note">{reasonWithNames}</span>
    </span>,
    weight,
    count(evidence),
    signed(points),
  ]);
  const share = (part: number): string => (part < discounted.evidence ? count(part) : part === 1 ? "It" : "All");
  if (actions > 0) rows.push(["Actions recorded on chain", 1, count(actions), "–"]);
  if (chainPoints !== 0) rows.push(["Attestations and penalties on chain", 1, "", signed(chainPoints)]);
  return (
    <Card title="Which sources count, and why" wide>
      {discounted.evidence > 0 && (
        <p class="callout">
          <b>Ignored: {plural(discounted.evidence, "report")}.</b>{" "}
          {discounted.fromSourcesWithoutWeight > 0 &&
            `${share(discounted.fromSourcesWithoutWeight)} came from sources that nobody trusted vouches for. `}
          {discounted.praiseOwedToTheAgent > 0 &&
            `${share(discounted.praiseOwedToTheAgent)} came from sources that owe their weight to this agent or its owner. `}
          {discounted.fromOwnSide > 0 &&
            `${share(discounted.fromOwnSide)} came from its own side, which cannot raise its figures.`}
        </p>
      )}
      {rows.length > 0 ? (
        <Table label="Sources" columns={["Source", "#Weight", "#Reports", "#Points"]} rows={rows} />
      ) : (
        <Empty>No source that counts has reported on it.</Empty>
      )}
      {sources.length > 0 && (
        <p class="note">
          An anchor is a source that the registry's admin trusts. Others earn their weight from anchors. Points add up
          to the score for recent conduct.
        </p>
      )}
      {countedSources > SOURCES_SHOWN && (
        <p class="note">
          The {SOURCES_SHOWN} of {count(countedSources)} that move the score most.
        </p>
      )}
    </Card>
  );
};

export const Endorsements: FC<{ agent: Overview }> = ({ agent: { endorsements } }) => (
  <Card title="Endorsements">
    {!endorsements.some(({ weight }) => weight > 0) && <Empty>No source that counts has endorsed it.</Empty>}
    {endorsements
      .filter(({ weight }) => weight > 0)
      .map(({ source, name, message, weight, createdAt }) => (
        <figure>
          {message && <blockquote dir="auto">{message}</blockquote>}
          <figcaption class="note">
            <SourceName id={source} name={name} /> · weight {weight} · <Day time={createdAt} />
          </figcaption>
        </figure>
      ))}
  </Card>
);
