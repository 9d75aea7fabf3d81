/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import type { FC } from "hono/jsx";
import type { Erc8004Feedback, Erc8004Reviewer, Erc8004Tag } from "../../intake/index.ts";
import { count, Day, percent, Pill, plural, Table } from "../parts/common.tsx";
import { pathWith } from "../site/address.ts";
import { isIn } from "../site/audience.ts";
import { useVisit, type Visit } from "../site/visit.ts";
import { weightInWords } from "../wording.ts";
import { chainName } from "./frame.tsx";

const STATUSES: Record<Erc8004Feedback["status"], string> = {
  scored: "Scored",
  revoked: "Revoked",
  unknown_tag: "Its tag has no scale",
  out_of_range: "Out of range",
};

/** Values run up to 1e38. */
export const figure = (value: number): string =>
  Math.abs(value) >= 1e9 ? value.toExponential(1) : value.toLocaleString("en-US", { maximumSignificantDigits: 9 });

export const Tag: FC<{ tag: string }> = ({ tag }) => (
  <span class="who">{tag === "" ? <i>No tag</i> : <bdi>{tag}</bdi>}</span>
);

export const Tags: FC<{ tags: Erc8004Tag[] }> = ({ tags }) => (
  <Table
    label="Tags"
    columns={["Tag", "Scale, worst to best", "#Feedback", "#Reviewers", "#Lowest", "#Highest"]}
    rows={tags.map(({ tag, scale, feedbacks, reviewers, lowest, highest }) => [
      <Tag tag={tag} />,
      scale ? `${figure(scale.worst)} to ${figure(scale.best)}` : <span class="note">Not scored</span>,
      count(feedbacks),
      count(reviewers),
      figure(lowest),
      figure(highest),
    ])}
  />
);

/** One who is signed out is asked to sign in on the way. */
const mayBeAdmin = ({ caller }: Visit): boolean => !caller || isIn("admin", caller);

const Weight: FC<{ reviewer: Erc8004Reviewer; agentId: string | undefined }> = ({ reviewer, agentId }) => (
  <span class="who">
    {weightInWords(reviewer)}
    {mayBeAdmin(useVisit()) && (
      <a href={pathWith("/anchor", { source: reviewer.id, agentId })}>
        {reviewer.anchor ? "Change" : "Make an anchor"}
      </a>
    )}
  </span>
);

/** With an agent, the counts are of what each said of it. */
export const Reviewers: FC<{ reviewers: Erc8004Reviewer[]; agentId?: string | undefined }> = ({
  reviewers,
  agentId,
}) => (
  <Table
    label="Reviewers"
    columns={["Reviewer", "Weight", "#Feedback", "#Scored", "#Bad", "#Agents rated", "#First seen"]}
    rows={reviewers.map((reviewer) => {
      const { feedbacks, scored, badShare } = reviewer.onAgent ?? reviewer;
      const selfRatings = reviewer.onAgent?.selfRatings ?? 0;
      return [
        <span class="who address">
          <code>{reviewer.address}</code>
          {agentId === undefined && <span class="note">on {chainName(reviewer.chainId)}</span>}
          {selfRatings > 0 && <span class="note">Its own side: {plural(selfRatings, "self-rating")}</span>}
        </span>,
        <Weight reviewer={reviewer} agentId={agentId} />,
        count(feedbacks),
        count(scored),
        badShare === null ? "–" : percent(badShare),
        count(reviewer.agentsRated),
        <Day time={reviewer.firstSeenAt} />,
      ];
    })}
  />
);

export const Feedback: FC<{ feedback: Erc8004Feedback[] }> = ({ feedback }) => (
  <Table
    label="Feedback"
    columns={["Reviewer", "Tag", "#Value", "Status", "#Given"]}
    rows={feedback.map(({ reviewer, tag1, value, status, selfRating, responses, createdAt }) => [
      <span class="who address">
        <code>{reviewer.split(":").at(-1)}</code>
      </span>,
      <Tag tag={tag1} />,
      figure(Number(value)),
      <>
        {STATUSES[status]} {selfRating && <Pill tone="mixed">Self-rating</Pill>}
        {responses.map(({ responder, byOwner, uri }) => (
          <span class="who note">
            Answered by {byOwner ? "the agent's owner" : <code>{responder}</code>}: <code>{uri}</code>
          </span>
        ))}
      </>,
      <Day time={createdAt} />,
    ])}
  />
);
