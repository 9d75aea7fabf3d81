/** @jsxRuntime automatic @jsxImportSource hono/jsx */
// What the pages about paying share.
import type { FC } from "hono/jsx";
import type { Schemas } from "../../../../sdk/src/index.ts";
import { Pill, Table, usd, When } from "../../parts/common.tsx";
import { pathWith } from "../../site/address.ts";
import type { Tone } from "../../tones.ts";

export type Payment = Schemas["Payment"];

export const STATUSES: Record<Payment["status"], { text: string; tone: Tone }> = {
  in_review: { text: "In review", tone: "mixed" },
  approved: { text: "Approved", tone: "fair" },
  denied: { text: "Denied", tone: "unknown" },
  expired: { text: "Expired", tone: "unknown" },
  refused: { text: "Blocked", tone: "unknown" },
  open: { text: "Open", tone: "fair" },
  delivered: { text: "Delivered", tone: "good" },
  not_charged: { text: "Not charged", tone: "unknown" },
  lost: { text: "Lost", tone: "bad" },
  unconfirmed: { text: "Unconfirmed", tone: "bad" },
};

const sellerHref = (seller: string): string => pathWith("/console/sellers/one", { seller });

/** A seller that is reached without TLS keeps its scheme. */
export const sellerName = (seller: string): string => seller.replace(/^https:\/\//, "");

/** The other way round. The API would take a bare host for an agent's id. */
export function sellerTyped(text: string): string {
  return /^([\p{L}\p{N}-]+\.)+\p{L}[\p{L}\p{N}-]+(:\d+)?(\/.*)?$/u.test(text.trim()) ? `https://${text.trim()}` : text;
}

export const SellerLink: FC<{ seller: string }> = ({ seller }) => (
  <a href={sellerHref(seller)}>
    <bdi>{sellerName(seller)}</bdi>
  </a>
);

export function amountOf({ amountUsd, amount }: Payment): string {
  return amountUsd === null ? `${amount} units of an unpriced token` : usd(amountUsd);
}

export const askerOf = ({ keyName }: Payment): string => keyName ?? "The account's own key";

/** The API writes a time for programs. */
export const withPlainTimes = (text: string): string =>
  text.replace(/(\d{4}-\d\d-\d\d)T(\d\d:\d\d)[\d:.]*Z/g, "$1 $2 UTC");

export const Payments: FC<{ payments: Payment[] }> = ({ payments }) => (
  <Table
    label="Payments"
    columns={["Seller", "#Amount", "Status", "Key", "Asked"]}
    rows={payments.map((payment) => [
      <span class="who">
        <SellerLink seller={payment.seller} />
        {payment.decision !== "allow" && <span class="note">{withPlainTimes(payment.reasons[0]?.text ?? "")}</span>}
      </span>,
      payment.amountUsd === null ? "No price" : usd(payment.amountUsd),
      <Pill tone={STATUSES[payment.status].tone}>{STATUSES[payment.status].text}</Pill>,
      <bdi class="who">{askerOf(payment)}</bdi>,
      <When time={payment.createdAt} />,
    ])}
  />
);
