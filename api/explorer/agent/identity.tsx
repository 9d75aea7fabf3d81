/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import type { Child, FC } from "hono/jsx";
import type { VerificationLevel } from "../../../sdk/src/enums.ts";
import type { Overview } from "../overview/overview.ts";
import { Card, Facts, Noted } from "../parts/common.tsx";

/** In the API the lowest is `unverified` and the highest `trusted`, which here would read as verdicts. */
const LEVELS: Record<VerificationLevel, string> = {
  unverified: "None yet",
  bronze: "Bronze",
  silver: "Silver",
  gold: "Gold",
  trusted: "A provider's statement",
};

function ownership({ agentId, profile, onChain, erc8004 }: Overview): Child {
  const proofs = [
    profile?.proven && "Its owner has signed with the key or wallet that the id names, or that its DID document lists.",
    onChain?.proven && "The contract holds its controller to be the DID's holder.",
  ].filter(Boolean);
  if (proofs.length > 0) return <Noted note={proofs.join(" ")}>Proven</Noted>;
  if (erc8004) return <Noted note="It belongs to the wallet that has the token.">Held as a token</Noted>;
  if (!profile && !onChain) return <Noted note="It is known only from what others report.">Not claimed</Noted>;
  if (/^agt_[\da-f]{24}$/.test(agentId)) return <Noted note="This registry made it for its owner.">Issued here</Noted>;
  return <Noted note="It went to the first who asked, with no proof that it is theirs.">Only claimed</Noted>;
}

export const Identity: FC<{ agent: Overview }> = ({ agent }) => {
  const { verification, profile } = agent;
  return (
    <Card title="Identity">
      <Facts
        facts={{
          "In its own words": profile?.description && <bdi>{profile.description}</bdi>,
          "Its id": ownership(agent),
          "Verification level": (
            <Noted note="A separate test, passed by solving challenges with its key or by a provider's word. It says nothing of who holds the id, or of conduct.">
              {LEVELS[verification.level]}
            </Noted>
          ),
          "Signing key": verification.keyBound && "Bound",
          "Owner's email": verification.emailVerified && "Verified",
          "Challenges solved": verification.challengesSolved || undefined,
          "Vouched for by": verification.vouchedBy.join(", "),
          "Statements by": verification.statements.map(({ provider }) => provider).join(", "),
          Endpoint: profile?.endpoint && <code>{profile.endpoint}</code>,
          Intents: profile?.intents?.join(", "),
        }}
      />
    </Card>
  );
};
