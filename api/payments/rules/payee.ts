// What a seller has earned with an account, and when it is paused.
import { DAY_MS, HOUR_MS, keyOf } from "../../core/index.ts";
import type { Payee, Payment } from "../tables.ts";
import { effectOf } from "./effect.ts";

const EARNING_DAYS = 90;
/** A seller that has delivered under this many wallets may give each payment a new one. */
const MANY_WALLETS = 3;
const FIRST_PAUSE_MS = HOUR_MS;
const LONGEST_PAUSE_MS = 7 * DAY_MS;

export type PayeeName = Pick<Payee, "accountId" | "kind" | "name">;

export const payeeKeyOf = ({ kind, name }: Omit<PayeeName, "accountId">): string => keyOf(`${kind} ${name}`);
const dayOf = (time: Date): number => Math.floor(time.getTime() / DAY_MS);

export function newPayee(named: PayeeName, now: Date): Payee {
  return {
    ...{ ...named, key: payeeKeyOf(named), payments: 0, deliveries: 0, losses: 0, open: 0, delivered: 0, lost: 0 },
    ...{ byDay: {}, wallets: {}, lossesInARow: 0, pausedAt: null, pausedUntil: null, resumedAt: null },
    ...{ lastAskedAt: now, level: "unknown" },
  };
}

/** Half of what it has delivered, less what was lost. Of the day at the edge, only the losses count. */
export function earnedBy({ byDay }: Payee, now: Date): number {
  const edge = dayOf(now) - EARNING_DAYS;
  let [delivered, lost] = [0, 0];
  for (const [day, sums] of Object.entries(byDay)) {
    if (Number(day) > edge) delivered += sums[0];
    if (Number(day) >= edge) lost += sums[1];
  }
  return Math.max(0, Math.floor(delivered / 2) - lost);
}

/** Whoever takes over a seller's server, and puts in a wallet of their own, does not get what the seller has earned. */
export function isNewWallet({ wallets }: Payee, wallet: string | null): boolean {
  return wallet !== null && !Object.hasOwn(wallets, wallet) && Object.keys(wallets).length < MANY_WALLETS;
}

/** Adds what a payment comes to in its present status, or with -1 takes that out. */
export function countPayment(payee: Payee, payment: Payment, now: Date, sign: 1 | -1): void {
  const { open, delivered, lost } = effectOf(payment);
  payee.open += sign * open;
  payee.delivered += sign * delivered;
  payee.lost += sign * lost;
  if (payment.status === "lost") payee.losses += sign;
  if (payment.status === "delivered") payee.deliveries += sign;
  // A wallet's own count only decides its pause.
  if (payee.kind === "wallet") return;

  const [day, edge] = [dayOf(payment.askedAt), dayOf(now) - EARNING_DAYS];
  const [deliveredBefore, lostBefore] = payee.byDay[day] ?? [0, 0];
  if (delivered + lost > 0) payee.byDay[day] = [deliveredBefore + sign * delivered, lostBefore + sign * lost];
  payee.byDay = Object.fromEntries(Object.entries(payee.byDay).filter(([kept]) => Number(kept) >= edge));

  const { wallet } = payment;
  if (wallet === null || payment.status !== "delivered") return;
  const wallets = new Map(Object.entries(payee.wallets));
  const deliveries = (wallets.get(wallet) ?? 0) + sign;
  if (deliveries <= 0) wallets.delete(wallet);
  else if (wallets.has(wallet) || wallets.size < MANY_WALLETS) wallets.set(wallet, deliveries);
  payee.wallets = Object.fromEntries(wallets);
}

/** One loss pauses a payee that has never delivered, and two in a row any. Only a seller's pause doubles. */
export function pauseAfterLoss(payee: Payee, now: Date): void {
  const further = ++payee.lossesInARow - (payee.deliveries > 0 ? 2 : 1);
  if (further < 0) return;
  const pauseMs = Math.min(LONGEST_PAUSE_MS, FIRST_PAUSE_MS * (payee.kind === "seller" ? 2 ** further : 1));
  Object.assign(payee, { pausedAt: now, pausedUntil: new Date(now.getTime() + pauseMs) });
}

export function endPause(payee: Payee): void {
  Object.assign(payee, { lossesInARow: 0, pausedAt: null, pausedUntil: null });
}

export function pauseOf({ pausedUntil }: Payee, now: Date): Date | null {
  return pausedUntil && pausedUntil > now ? pausedUntil : null;
}
