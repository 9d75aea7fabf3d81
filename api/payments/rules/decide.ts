// Whether an account may make a payment. docs/guides/paying-agents.md states the promise that these rules keep.
import { meetsVerdict, type VerdictLevel } from "../../../sdk/src/enums.ts";
import type { PayKey } from "../../core/index.ts";
import type { Buyer, Payee } from "../tables.ts";
import { earnedBy, isNewWallet, pauseOf } from "./payee.ts";
import { ownLimitOf, type Policy } from "./policy.ts";
import { type Decision, DECISION_OF, type Reason } from "./reasons.ts";

/** What the registry makes of those who take part in a payment. */
export interface Vetting {
  /** The seller's own level, or that of its wallet or agent if one of them is below unknown and worse. */
  level: VerdictLevel;
  /** All that are barred or poor. One that only redirected is not the seller's choice. */
  objections: { subject: string; level: "barred" | "poor"; isRedirector: boolean }[];
  staleness: Extract<Reason, { code: "stale" }>["cause"] | undefined;
  /** Whether the seller is an origin that only names the wallet, and that the wallet's own agent does not stand by. */
  onlyNamesWallet: boolean;
}

export interface Situation {
  policy: Policy;
  buyer: Pick<Buyer, "spent" | "atRisk" | "spentByKey">;
  payKey: PayKey | undefined;
  seller: Payee;
  wallet: Payee | undefined;
  vetting: Vetting;
  /** Null if the asset has no price. */
  amount: number | null;
}

export interface Ruling {
  decision: Decision;
  /** All that apply, the gravest first. */
  reasons: Reason[];
  limit: number;
  /** The part of the amount that is not at risk. */
  covered: number;
}

export interface Limit {
  limit: number;
  /** What can be lost without touching the daily risk. */
  cover: number;
  basis: "own_limit" | "good_seller" | "known_seller" | "new_seller";
  withheld?: "caution" | "new_wallet" | undefined;
}

export function limitOf(policy: Policy, seller: Payee, level: VerdictLevel, wallet: string | null, now: Date): Limit {
  const own = ownLimitOf(policy, seller.name);
  const isRefused =
    level === "barred" || (own === undefined && (level === "poor" || !meetsVerdict(level, policy.minVerdict ?? level)));
  const left = (sum: number): number => (isRefused ? 0 : Math.max(0, sum - seller.open));
  if (own !== undefined) return { limit: left(own), cover: left(own), basis: "own_limit" };

  const inFull = earnedBy(seller, now);
  const withheld =
    inFull === 0 ? undefined : level === "caution" ? "caution" : isNewWallet(seller, wallet) ? "new_wallet" : undefined;
  const [start, earned] = [level === "good" ? policy.goodSeller : policy.newSeller, withheld ? 0 : inFull];
  const basis = level === "good" ? "good_seller" : seller.deliveries > 0 ? "known_seller" : "new_seller";
  return { limit: left(start + earned), cover: left(earned), basis, withheld };
}

export function decide(situation: Situation, now: Date): Ruling {
  const { policy, buyer, seller, wallet, vetting, amount } = situation;
  const { limit, cover, basis, withheld } = limitOf(policy, seller, vetting.level, wallet?.name ?? null, now);
  const reasons = [...verdictReasons(situation), ...pauseReasons(situation, now), ...budgetReasons(situation)];
  const isRefused = reasons.some(({ code }) => ["barred", "poor", "below_min_verdict"].includes(code));

  const atRisk = Math.max(0, (amount ?? 0) - cover);
  if (amount === null) reasons.push({ code: "unknown_price" });
  else if (amount > limit && !isRefused) reasons.push({ code: "over_limit", limit, open: seller.open, withheld });
  if (atRisk > 0 && buyer.atRisk + atRisk > policy.riskPerDay)
    reasons.push({ code: "over_daily_risk", atRisk: buyer.atRisk, most: policy.riskPerDay });
  if (vetting.staleness) reasons.push({ code: "stale", cause: vetting.staleness });

  const [gravest = { code: basis, limit }, ...others] = reasons;
  const covered = (amount ?? 0) - atRisk;
  return { decision: DECISION_OF[gravest.code], reasons: [gravest, ...others], limit: isRefused ? 0 : limit, covered };
}

function verdictReasons({ policy, seller, vetting: { level, objections } }: Situation): Reason[] {
  const isChosen = ownLimitOf(policy, seller.name) !== undefined;
  const reasons: Reason[] = objections
    .filter((one) => one.level === "barred" || one.isRedirector || !isChosen)
    .map(({ level: code, subject }) => ({ code, subject }))
    .sort((a, b) => Number(b.code === "barred") - Number(a.code === "barred"));
  const least = isChosen ? null : policy.minVerdict;
  return least && !meetsVerdict(level, least) ? [...reasons, { code: "below_min_verdict", level, least }] : reasons;
}

/** Any server can name any wallet. So a wallet's losses pause only the origins that have nothing else to show. */
function pauseReasons({ seller, wallet, vetting }: Situation, now: Date): Reason[] {
  const followsWallet =
    vetting.onlyNamesWallet && seller.deliveries === 0 && Number(wallet?.pausedAt) > Number(seller.resumedAt);
  const [own, ofWallet] = [Number(pauseOf(seller, now)), wallet && followsWallet ? Number(pauseOf(wallet, now)) : 0];
  return own + ofWallet > 0 ? [{ code: "paused", until: Math.max(own, ofWallet), isForWallet: own === 0 }] : [];
}

function budgetReasons({ policy, buyer, payKey, amount }: Situation): Reason[] {
  const budgets = [
    { spent: buyer.spent, most: policy.perDay, isOfKey: false },
    { spent: (payKey && buyer.spentByKey[payKey.lineId]) ?? 0, most: payKey?.perDay ?? Infinity, isOfKey: true },
  ];
  return budgets.flatMap((budget) =>
    amount && budget.spent + amount > budget.most ? { code: "over_budget", ...budget } : [],
  );
}
