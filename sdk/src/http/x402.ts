export { guardedFetch, guardPayments, type PaymentGuardOptions } from "./payments/guard-payments.ts";
export { payingFetch, type PayingFetchOptions } from "./payments/paying-fetch.ts";
export type { PayingFetch } from "./payments/purchase.ts";
export { PaymentRefused } from "./payments/refusal.ts";
