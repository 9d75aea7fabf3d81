// What would lift a verdict. It has no thresholds of its own: it mends the grounds until the verdict's rule is content.
import { meetsVerdict, type VerdictLevel } from "../../../sdk/src/enums.ts";
import { INCIDENT_MS } from "../evidence/points.ts";
import { reliabilityOf } from "../reliability/rate.ts";
import type { Restraint } from "./barred.ts";
import type { Finding } from "./findings.ts";
import { type Dealings, type Grounds, PROVEN, rulingOf } from "./verdict.ts";

export const NEED_CODES = ["lifting", "token", "points", "chain_score", "time", "dealings", "sources"] as const;

interface Need {
  code: (typeof NEED_CODES)[number];
  /** Of points, dealings or sources. */
  count?: number;
  until?: string;
  text: string;
}

export interface NextLevel {
  /** What the verdict would be once all the needs are met. Null if it is good already. */
  level: VerdictLevel | null;
  needs: Need[];
}

const LIFTED_BY: Record<Restraint["code"], string> = {
  banned: "The registry's staff have to lift the ban.",
  suspended: "A guardian has to end the suspension on chain.",
  decommissioned: "It would have to be in service on chain, and a decommissioned agent never is again.",
  no_delegation: "Its delegation has to be restored on chain.",
  quarantined: "The quarantine has to end: by better feedback or, if staff imposed it, by their decision.",
};

export function nextLevelOf(grounds: Grounds): NextLevel {
  const { level } = rulingOf(grounds);
  if (level === "good") return { level: null, needs: [] };
  const isHigher = (mended: Grounds): boolean => !meetsVerdict(level, rulingOf(mended).level);

  const needs: Need[] = [];
  let mended = grounds;
  // One at a time, since a low score hides a trust score of 0.
  for (let next = firstRemedy(mended, level); next; next = firstRemedy(mended, level)) {
    needs.push(next[0]);
    mended = { ...mended, ...next[1] };
  }

  const sources = level === "fair" ? Math.max(0, PROVEN.sources - grounds.outcomes.sources) : 0;
  const count = leastThat((good) => isHigher(withMore(mended, good, sources)));
  if (count > 0) needs.push(moreDealings(count));
  if (sources > 0) needs.push(moreSources(sources));
  return { level: rulingOf(withMore(mended, count, sources)).level, needs };
}

type Remedy = [Need, Partial<Grounds>];

function firstRemedy(grounds: Grounds, level: VerdictLevel): Remedy | undefined {
  const findings = rulingOf(grounds).findings.filter((finding) => finding.level === level);
  return findings.map((finding) => remedyFor(finding, grounds)).find(Boolean);
}

/** Nothing for a finding that good dealings mend. */
function remedyFor(finding: Finding, { restraints }: Grounds): Remedy | undefined {
  if (finding.code in LIFTED_BY) {
    const text = LIFTED_BY[finding.code as Restraint["code"]];
    return [{ code: "lifting", text }, { restraints: restraints.filter(({ code }) => code !== finding.code) }];
  }
  if (finding.code === "no_such_token")
    return [{ code: "token", text: "The token has to be registered." }, { missingToken: undefined }];
  if (finding.code === "incident") {
    const until = new Date(finding.at + INCIDENT_MS).toISOString();
    const text = `No further incident. The last one stops counting on ${until.slice(0, 10)}.`;
    return [{ code: "time", until, text }, { incidentAt: null }];
  }
  if (finding.code !== "low_score") return undefined;
  if ("isOnChain" in finding)
    return [{ code: "chain_score", text: "Its trust score on chain has to rise above 0." }, { hasNoTrustLeft: false }];
  const count = finding.line - finding.score;
  const text = `Its score has to rise from ${finding.score} to ${finding.line}. Good reports add points, and bad ones fade.`;
  return [{ code: "points", count, text }, { score: finding.line }];
}

function withMore(grounds: Grounds, good: number, sources: number): Grounds {
  function grown(dealings: Dealings): Dealings {
    const { outcomes: was, atLastGood } = dealings;
    const outcomes = {
      ...was,
      good: was.good + good,
      recentGood: was.recentGood + good,
      sources: was.sources + sources,
    };
    return { outcomes, reliability: reliabilityOf(outcomes), atLastGood: good > 0 ? undefined : atLastGood };
  }
  return { ...grounds, ...grown(grounds), withOwnSide: grounds.withOwnSide && grown(grounds.withOwnSide) };
}

const MOST_DEALINGS = 2 ** 32;

/** The least whole number from 0 on for which a test holds, given that it holds for all above that. */
function leastThat(holds: (count: number) => boolean): number {
  let [fails, passes] = [-1, 0];
  while (passes < MOST_DEALINGS && !holds(passes)) [fails, passes] = [passes, Math.max(1, 2 * passes)];
  while (passes - fails > 1) {
    const middle = Math.floor((fails + passes) / 2);
    if (holds(middle)) passes = middle;
    else fails = middle;
  }
  return passes;
}

function moreDealings(count: number): Need {
  const dealings = count === 1 ? "One more good dealing" : `About ${count.toLocaleString("en-US")} more good dealings`;
  return {
    code: "dealings",
    count,
    text: `${dealings}, reported by others whose word counts in full, and no failure.`,
  };
}

function moreSources(count: number): Need {
  const who = count === 1 ? "One more independent source has" : `${count} independent sources have`;
  return { code: "sources", count, text: `${who} to report good dealings.` };
}
