import type { VerdictLevel } from "../../../sdk/src/enums.ts";
import { brief, textOfUsd as usd } from "../../core/index.ts";

export const DECISIONS = ["block", "review", "allow"] as const;
export type Decision = (typeof DECISIONS)[number];

/** Amounts are in millionths of a dollar, and times in milliseconds. */
export type Reason =
  | { code: "barred" | "poor"; subject: string }
  | { code: "below_min_verdict"; level: VerdictLevel; least: VerdictLevel }
  | { code: "paused"; until: number; isForWallet: boolean }
  | { code: "over_budget"; spent: number; most: number; isOfKey: boolean }
  | { code: "over_limit"; limit: number; open: number; withheld?: "caution" | "new_wallet" | undefined }
  | { code: "over_daily_risk"; atRisk: number; most: number }
  | { code: "unknown_price" }
  | { code: "stale"; cause: "index" | "uncounted" | "domain_unreadable" }
  | { code: "new_seller" | "good_seller" | "known_seller" | "own_limit"; limit: number }
  | { code: "approved" };

export const DECISION_OF: Record<Reason["code"], Decision> = {
  ...{ barred: "block", poor: "block", below_min_verdict: "block", paused: "block", over_budget: "block" },
  ...{ over_limit: "review", over_daily_risk: "review", unknown_price: "review", stale: "review" },
  ...{ new_seller: "allow", good_seller: "allow", known_seller: "allow", own_limit: "allow", approved: "allow" },
};

const WITHHELD = {
  caution: " What it has earned does not count while its verdict is caution.",
  new_wallet: " What it has earned does not count for a wallet that has not delivered there.",
};

const STALE = {
  index: "What was read of a chain is out of date, so one of the seller's agents may have been barred since.",
  uncounted: "The evidence about one of the seller's agents has yet to be counted after an upgrade.",
  domain_unreadable: "The seller's domain has named an agent before, and its files cannot be read now.",
};

export function textOfReason(reason: Reason): string {
  switch (reason.code) {
    case "barred":
    case "poor":
      return `The verdict on ${brief(reason.subject)} is ${reason.code}.`;
    case "below_min_verdict":
      return `Its verdict is ${reason.level}, and your policy asks for at least ${reason.least}.`;
    case "paused": {
      const cause = reason.isForWallet ? "The wallet that it names took your money elsewhere" : "It took your money";
      return `${cause} and did not deliver, so it is paused until ${new Date(reason.until).toISOString()}.`;
    }
    case "over_budget":
      return `${reason.isOfKey ? "This key" : "Your account"} has spent ${usd(reason.spent)} in the last 24 hours, and this would take it past its ${usd(reason.most)} a day.`;
    case "over_limit": {
      const open = reason.open > 0 ? `, while ${usd(reason.open)} is open with it` : "";
      return `The amount is over this seller's limit, which is ${usd(reason.limit)}${open}.${reason.withheld ? WITHHELD[reason.withheld] : ""}`;
    }
    case "over_daily_risk":
      return `${usd(reason.atRisk)} is at risk or was lost in the last 24 hours, and this would take that past your ${usd(reason.most)} a day.`;
    case "unknown_price":
      return "The asset is no known dollar token, and your policy gives it no price.";
    case "stale":
      return STALE[reason.cause];
    case "new_seller":
      return `It has delivered nothing to you yet, so up to ${usd(reason.limit)} may be at risk.`;
    case "good_seller":
      return `Its verdict is good, so up to ${usd(reason.limit)} may be at risk.`;
    case "known_seller":
      return `It has delivered to you before, and up to ${usd(reason.limit)} may be at risk.`;
    case "own_limit":
      return `You have set this seller's limit yourself, and ${usd(reason.limit)} of it is left.`;
    case "approved":
      return "A person has approved this payment.";
  }
}
