import FlatQueue from "flatqueue";
import { DAY_MS } from "../../core/index.ts";

// How sources earn weight from anchors. docs/reference/source-weights.md gives the reason for each rule.

/** The part of its own weight that a source passes to one that it vouches for. */
const PASSED_ON = 0.5;
/** A source that is no anchor passes that much to this many at most. If it vouches for more, they share. */
const FULL_VOUCHES = 10;
/** How long a vouch takes to count in full, where the voucher has been around that long. */
const PROBATION_MS = 30 * DAY_MS;
/** An anchor's new vouches count in full for this many sources. Any more share. */
const NEWCOMERS_IN_FULL = 3;
/** Below this maturity, an anchor's vouch does not yet give a vote of its own. */
const MATURE = 0.9;
/** Less than this is none, which also ends every chain of vouches. */
const LEAST_WEIGHT = 0.001;
/** How many ancestors, and how many vouchers, are remembered for each source. */
const REMEMBERED = 12;

/** What sources have said of one another. Sources are numbered from 0, and the edges are sorted by `from`. */
export interface Graph {
  /** NaN for a source that is no anchor. */
  anchorWeights: Float64Array;
  /** Source i's edges are those from `firstEdge[i]` up to `firstEdge[i + 1]`. */
  firstEdge: Uint32Array;
  to: Uint32Array;
  /** From -1, distrust, to 1, a full vouch. */
  strength: Float32Array;
  ageMs: Float32Array;
}

export interface Earned {
  weight: number;
  /** The source that gives it most. */
  voucher: number;
  /** The anchor that the chain of such vouchers leads to. */
  anchor: number;
  /** Those with the same branch share a vote: the source that heads it or, for an anchor's newcomers, `~anchor`. */
  branch: number;
  /** Its weight without what it has from some other source, for those where that is less. */
  without: Map<number, number>;
}

interface Offer {
  from: number;
  amount: number;
}

interface Candidate {
  /** The best offer from each branch, for and against. More members of one branch add nothing. */
  vouches: Map<number, Offer>;
  doubts: Map<number, number>;
  inflow: number;
  /** The weight of its weightiest voucher, which it cannot exceed. */
  ceiling: number;
  best: Offer & { isMature: boolean; ageMs: number };
}

/**
 * Settles sources one by one, the weightiest first, and lets only settled ones vouch. So weight never flows in a
 * circle, and nothing that a source vouches for can raise that source. It yields now and then, to let other work in.
 */
export function* earnWeights(graph: Graph): Generator<void, Map<number, Earned>> {
  const { anchorWeights, firstEdge, to, strength, ageMs } = graph;
  const isAnchor = (source: number): boolean => !Number.isNaN(anchorWeights[source]);
  const earned = new Map<number, Earned>();
  const candidates = new Map<number, Candidate>();
  const queue = new FlatQueue<number>();

  function spread(from: number, weight: number, branch: number, vouchedForMs: number): void {
    const edges: number[] = [];
    for (let edge = firstEdge[from] ?? 0; edge < (firstEdge[from + 1] ?? 0); edge++) edges.push(edge);
    const vouches = edges.filter((edge) => (strength[edge] ?? 0) > 0);
    const horizon = Math.min(
      PROBATION_MS,
      vouches.reduce((oldest, edge) => Math.max(oldest, ageMs[edge] ?? 0), vouchedForMs),
    );
    const maturityOf = (edge: number): number => Math.min(1, ((ageMs[edge] ?? 0) + DAY_MS) / (horizon + DAY_MS)) ** 2;
    const newcomers = vouches.reduce((count, edge) => count + 1 - maturityOf(edge), 0);
    const advance = isAnchor(from) ? Math.min(1, NEWCOMERS_IN_FULL / newcomers) : 0;
    const full = (weight * PASSED_ON) / (isAnchor(from) ? 1 : Math.max(1, vouches.length / FULL_VOUCHES));

    for (const edge of edges) {
      const [target, said] = [to[edge] ?? 0, strength[edge] ?? 0];
      if (isAnchor(target) || earned.has(target) || said === 0) continue;
      const candidate = candidates.get(target) ?? newCandidate();
      candidates.set(target, candidate);
      if (said < 0) {
        doubt(candidate, branch, -said * full);
      } else {
        const maturity = maturityOf(edge);
        const amount = said * full * (maturity + (1 - maturity) * advance);
        vouch(candidate, branch, { from, amount });
        candidate.ceiling = Math.max(candidate.ceiling, weight);
        if (amount > candidate.best.amount)
          candidate.best = { from, amount, isMature: maturity >= MATURE, ageMs: ageMs[edge] ?? 0 };
      }
      if (weightOf(candidate) >= LEAST_WEIGHT) queue.push(target, -weightOf(candidate));
    }
  }

  for (const [anchor, weight] of anchorWeights.entries()) {
    if (weight > 0) spread(anchor, weight, anchor, 0);
    if (anchor % 1000 === 0) yield;
  }
  while (queue.length > 0) {
    const [queuedWith, source = 0] = [-(queue.peekValue() ?? 0), queue.pop()];
    const candidate = candidates.get(source);
    // Each new offer queues a source again, and only the entry with its present weight is good.
    if (!candidate || queuedWith !== weightOf(candidate)) continue;
    candidates.delete(source);
    const settled = settle(source, candidate, earned);
    earned.set(source, settled);
    spread(source, settled.weight, settled.branch, candidate.best.ageMs);
    if (earned.size % 200 === 0) yield;
  }
  return earned;
}

function newCandidate(): Candidate {
  return {
    vouches: new Map(),
    doubts: new Map(),
    inflow: 0,
    ceiling: 0,
    best: { from: -1, amount: 0, isMature: false, ageMs: 0 },
  };
}

function weightOf({ inflow, ceiling }: Candidate): number {
  return Math.min(inflow, ceiling);
}

function vouch(candidate: Candidate, branch: number, offer: Offer): void {
  const gain = offer.amount - (candidate.vouches.get(branch)?.amount ?? 0);
  if (gain <= 0) return;
  candidate.vouches.set(branch, offer);
  candidate.inflow += gain;
}

function doubt(candidate: Candidate, branch: number, amount: number): void {
  const loss = amount - (candidate.doubts.get(branch) ?? 0);
  if (loss <= 0) return;
  candidate.doubts.set(branch, amount);
  candidate.inflow -= loss;
}

function settle(source: number, candidate: Candidate, earned: Map<number, Earned>): Earned {
  const { best, inflow } = candidate;
  const weight = weightOf(candidate);
  const above = earned.get(best.from);
  const anchor = above?.anchor ?? best.from;
  const branch = above?.branch ?? (best.isMature ? source : ~anchor);

  const without = new Map<number, number>();
  const largest = [...candidate.vouches].sort(([, a], [, b]) => b.amount - a.amount).slice(0, REMEMBERED);
  for (const [via, { from, amount }] of largest) {
    if (inflow - amount >= weight) continue;
    for (const giver of via < 0 ? [from] : [from, via]) without.set(giver, Math.max(0, inflow - amount));
  }
  let ancestor: number | undefined = best.from;
  for (let steps = 0; ancestor !== undefined && steps < REMEMBERED; steps++, ancestor = earned.get(ancestor)?.voucher)
    without.set(ancestor, 0);
  for (const head of branch < 0 ? [anchor] : [anchor, branch]) without.set(head, 0);
  return { weight, voucher: best.from, anchor, branch, without };
}
