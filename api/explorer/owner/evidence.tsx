/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import type { Child, FC } from "hono/jsx";
import type { Schemas } from "../../../sdk/src/index.ts";
import { anyCase } from "../../core/index.ts";
import { EVIDENCE_VIEWS } from "../../trust/index.ts";
import { SourceName } from "../agent/off-chain.tsx";
import { percent, Pill, sentence, signed } from "../parts/common.tsx";
import { Entries, Entry, Quote, Tabs } from "../parts/entries.tsx";
import type { Tone } from "../tones.ts";

type Piece = Schemas["Evidence"];
type View = (typeof EVIDENCE_VIEWS)[number];

export const EvidenceView = anyCase(EVIDENCE_VIEWS).default("counted").describe("Which evidence is listed");

const VIEWS: Record<View, { tab: string; empty: string }> = {
  counted: { tab: "What counts", empty: "No evidence that counts has been given." },
  all: { tab: "All, counted or not", empty: "No evidence has been given." },
  voided: { tab: "Voided", empty: "No evidence is void." },
};
const KINDS: Record<Piece["kind"], [Tone, string]> = {
  positive: ["good", "For"],
  neutral: ["unknown", "Neutral"],
  negative: ["bad", "Against"],
};

export const Said: FC<Pick<Piece, "kind" | "eventType">> = ({ kind, eventType }) => (
  <>
    <Pill tone={KINDS[kind][0]}>{KINDS[kind][1]}</Pill>{" "}
    <b>
      <bdi>{sentence(eventType)}</bdi>
    </b>
  </>
);

function worthOf({ voidId, counts, ownSide, channel, good, bad, points, sourceWeight }: Piece): string {
  if (voidId) return "Void, so it counts nowhere.";
  if (!counts)
    return ownSide ? "The agent's own side cannot raise its figures." : "Its source has no weight with this agent.";
  const says =
    channel === "payments"
      ? `${percent(bad / (good + bad))} of an hour's payments failed`
      : `Worth ${signed(points)} points`;
  return `${says}, at the weight ${sourceWeight}.`;
}

export const EvidenceTabs: FC<{ view: View; hrefOf: (view: View) => string }> = ({ view, hrefOf }) => (
  <Tabs
    label="Which evidence"
    tabs={EVIDENCE_VIEWS.map((one) => ({ href: hrefOf(one), text: VIEWS[one].tab, isOpen: one === view }))}
  />
);

export const EvidenceList: FC<{ pieces: Piece[]; view: View; controls: (piece: Piece) => Child }> = ({
  pieces,
  view,
  controls,
}) => (
  <Entries
    label="Evidence"
    empty={VIEWS[view].empty}
    items={pieces.map((piece) => (
      <Entry
        time={piece.createdAt}
        head={
          <>
            <Said {...piece} />
            {piece.dispute && (
              <Pill tone={piece.dispute.status === "open" ? "mixed" : "unknown"}>Dispute {piece.dispute.status}</Pill>
            )}
          </>
        }
      >
        <p>
          <SourceName id={piece.source} name={piece.sourceName} /> <span class="note">· {worthOf(piece)}</span>
        </p>
        <Quote text={piece.details} />
        <Quote by="The owner's public reply" text={piece.reply} />
        <Quote by="Staff, on the dispute" text={piece.dispute?.decisionReason ?? null} />
        <div class="actions">{controls(piece)}</div>
      </Entry>
    ))}
  />
);
