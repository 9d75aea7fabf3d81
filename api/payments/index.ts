// What has this account paid to whom, and how much more may it risk?

export { type PaymentSettings, paymentsPart } from "./part.ts";
export type { Preview } from "./preview.ts";
export { textOfReason } from "./rules/reasons.ts";
