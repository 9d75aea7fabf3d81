// The reasons of a verdict as codes and figures, and the sentences that are made of them. Timelines store findings, so
// a case or a field that has been released stays readable here.
import type { VerdictLevel } from "../../../sdk/src/enums.ts";
import { DAY_MS } from "../../core/index.ts";
import { INCIDENT_MS } from "../evidence/points.ts";
import { type Restraint, textOfRestraint } from "./barred.ts";
import type { MissingToken } from "./missing-token.ts";

/** Weighted dealings, and the independent sources that speak for the agent and against it. */
export type Tallied = Record<"good" | "bad" | "sources" | "critics", number>;

export type Finding = { level: VerdictLevel } & (
  | Restraint
  | ({ code: "failure_rate" | "mixed_record" } & Tallied)
  | { code: "recent_failures"; good: number; bad: number }
  | { code: "incident"; at: number }
  | { code: "low_score"; score: number; line: number }
  | { code: "low_score"; isOnChain: true }
  | ({ code: "no_such_token" } & MissingToken)
  | { code: "no_evidence"; known: keyof typeof NO_EVIDENCE }
  | ({ code: "proven_record" } & Omit<Tallied, "critics">)
  | ({ code: "thin_record"; lacks: "dealings" | "sources" } & Omit<Tallied, "critics">)
);

export interface Reason {
  code: Finding["code"];
  text: string;
  /** The other spelling of the id that a bar or quarantine was decided about. */
  under?: string | undefined;
}

const GROUPED = new Intl.NumberFormat("en-US");

const NO_EVIDENCE = {
  nothing: "No source that counts has reported on a dealing with it.",
  little: "What little is known of its dealings does not speak for it.",
  faded: "Its record was bad, and has only faded. No source that counts has reported a good dealing since.",
};

export function reasonOf(finding: Finding): Reason {
  const under = "under" in finding ? finding.under : undefined;
  return { code: finding.code, text: textOf(finding), ...(under !== undefined && { under }) };
}

function textOf(finding: Finding): string {
  switch (finding.code) {
    case "failure_rate":
    case "mixed_record":
      return failuresIn(finding);
    case "recent_failures":
      return `Failed about ${Math.round(finding.bad)} of ${dealings(finding.good + finding.bad)} in the last day or so.`;
    case "incident":
      return `A source that counts reported a grave incident on ${new Date(finding.at).toISOString().slice(0, 10)}, within the last ${INCIDENT_MS / DAY_MS} days.`;
    case "low_score":
      return "isOnChain" in finding
        ? "Its trust score on chain has fallen to 0."
        : `Its score for recent conduct is ${finding.score}, which is below ${finding.line}.`;
    case "no_such_token":
      return `There is no such token in the ERC-8004 registry of ${finding.chain}, as of block ${GROUPED.format(finding.block)}.`;
    case "no_evidence":
      return NO_EVIDENCE[finding.known];
    case "proven_record":
      return successesIn(finding);
    case "thin_record":
      if (finding.lacks === "dealings") return `${successesIn(finding)} That is too few to rely on.`;
      return `${successesIn(finding)} ${finding.sources > 0 ? "A second source would have to agree." : "Two sources would have to speak for it anew."}`;
    default:
      return `The agent ${textOfRestraint(finding)}.`;
  }
}

function successesIn({ good, bad, sources }: Omit<Tallied, "critics">): string {
  return `${percent(good / (good + bad))} of about ${dealings(good + bad, "recent ")} went well${bySources(sources)}.`;
}

function failuresIn({ good, bad, critics, sources }: Tallied): string {
  // Otherwise it could be read as if these had reported all the dealings.
  const byCritics = bySources(critics, critics < sources ? "with the failures reported " : "");
  return `Failed ${percent(bad / (good + bad))} of about ${dealings(good + bad, "recent ")}${byCritics}.`;
}

function dealings(count: number, kind = ""): string {
  const whole = Math.max(1, Math.round(count));
  return `${whole < 1000 ? whole : GROUPED.format(whole)} ${kind}dealing${whole === 1 ? "" : "s"}`;
}

function bySources(count: number, lead = ""): string {
  return count === 0 ? "" : `, ${lead}by ${count === 1 ? "one source" : `${count} independent sources`}`;
}

/** Never 100% or 0% for what is not all or nothing. */
function percent(share: number): string {
  const isWhole = share < 1e-4 || share > 1 - 1e-4;
  return `${isWhole ? Math.round(share) * 100 : Math.min(99, Math.max(1, Math.round(share * 100)))}%`;
}
