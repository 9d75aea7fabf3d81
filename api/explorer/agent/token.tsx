/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import type { FC } from "hono/jsx";
import { chainName } from "../erc8004/frame.tsx";
import { Feedback, figure, Reviewers, Tag } from "../erc8004/tables.tsx";
import type { Overview } from "../overview/overview.ts";
import { Card, count, Day, Empty, Facts, Noted, percent, sentence, Table } from "../parts/common.tsx";
import type { Reviews } from "../queries.ts";
import { pathWith } from "../site/address.ts";

type Token = NonNullable<Overview["erc8004"]>;

const SERVICES_SHOWN = 8;

export const Reviewed: FC<{ token: Token } & Reviews> = ({ token, reviewers, feedback }) => {
  const { agentId, unweighted } = token;
  const { total, revoked, notice } = token.feedback;
  return (
    <Card title="Who reviewed it on ERC-8004" wide>
      {notice && <p class="callout">{notice}</p>}
      {total === 0 && <Empty>Nobody has.</Empty>}
      {unweighted && unweighted.reviewers > 0 && (
        <>
          <p class="note">These figures are unweighted. Anyone can give feedback, so anyone can move them.</p>
          <div class="grid">
            <Facts
              facts={{
                Feedback: count(total - revoked) + (revoked > 0 ? `, and ${count(revoked)} revoked` : ""),
                Reviewers: count(unweighted.reviewers),
                "The busiest gave": `${percent(unweighted.busiestReviewerShare ?? 0)} of it`,
                "Reviewed no other agent": `${count(unweighted.singleAgentReviewers)} of ${count(unweighted.reviewers)}`,
                "Self-ratings": count(unweighted.selfRatings),
              }}
            />
            <Table
              label="Its tags"
              columns={["Tag", "Scored", "#Feedback", "#Median"]}
              rows={unweighted.tags.map((row) => [
                <Tag tag={row.tag} />,
                row.scored ? "Yes" : "No",
                count(row.count),
                figure(row.median),
              ])}
            />
          </div>
          <h3>Reviewers, the busiest first</h3>
          <Reviewers reviewers={reviewers.items} agentId={agentId} />
          {reviewers.nextCursor && (
            <p>
              <a href={pathWith("/erc8004/reviewers", { agentId })}>All its reviewers →</a>
            </p>
          )}
        </>
      )}
      {feedback.items.length > 0 && <h3>The newest feedback</h3>}
      {feedback.items.length > 0 && <Feedback feedback={feedback.items} />}
      {feedback.nextCursor && (
        <p>
          <a href={pathWith("/erc8004/feedback", { agentId })}>All its feedback →</a>
        </p>
      )}
    </Card>
  );
};

const Holder: FC<{ as: "owner" | "wallet"; address: string }> = ({ as, address }) => (
  <a href={pathWith("/erc8004", { [as]: address })}>
    <code>{address}</code>
  </a>
);

export const Token: FC<{ token: Token }> = ({ token }) => {
  const { owner, agentWallet, ownerChanges, file } = token;
  const services = file?.services.slice(0, SERVICES_SHOWN) ?? [];
  return (
    <Card title="Its token and file" wide>
      <Facts
        facts={{
          Token: `No. ${token.tokenId} on ${chainName(token.chainId)}`,
          Registered: token.registeredAt && <Day time={token.registeredAt} />,
          Owner: owner && <Holder as="owner" address={owner} />,
          Wallet: agentWallet && <Holder as="wallet" address={agentWallet} />,
          "Changes of owner": ownerChanges[0] ? (
            <Noted note="The reputation goes with the token, so another owner may have earned it.">
              {ownerChanges.length}, the last on <Day time={ownerChanges[0].at} />
            </Noted>
          ) : (
            "None"
          ),
          "Registration file": sentence(token.fileStatus),
          Services:
            services.length > 0 &&
            services.map(({ name, endpoint }) => (
              <span class="who">
                <bdi>{name}</bdi> <code>{endpoint}</code>
              </span>
            )),
          "Proven domains": token.provenDomains.join(", ") || (services.length > 0 && "None"),
          "Takes x402": file?.x402Support && "It says so",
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
};
