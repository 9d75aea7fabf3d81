// Amounts are whole millionths of a dollar, so that sums are exact. Dollars appear only in requests and answers.
import { z } from "@hono/zod-openapi";
import { parseUnits } from "viem";

const MAX_USD = 10_000_000;
const DECIMALS = 6;
const PER_DOLLAR = 10 ** DECIMALS;
export const MAX_MICROS = MAX_USD * PER_DOLLAR;

/** Reads dollars, and gives millionths. */
export const Usd = z
  .union([z.number(), z.string().trim().max(40)], "Expected an amount in dollars, such as 0.01")
  .transform((given, context) => {
    const text = String(given);
    const refuse = (message: string): never => (context.addIssue({ code: "custom", message }), z.NEVER);
    if (!/^-?\d+(\.\d+)?$/.test(text) && typeof given === "string")
      return refuse("Expected an amount in dollars, such as 0.01");
    if (Number(text) < 0) return refuse("It cannot be negative");
    if (Number(text) > MAX_USD) return refuse(`It cannot be more than ${textOfUsd(MAX_MICROS)}`);
    if (/e|\.\d{6,}[1-9]/.test(text)) return refuse(`It cannot have more than ${DECIMALS} decimals`);
    return Number(parseUnits(text, DECIMALS));
  })
  .describe(`In dollars, as a number or as text, with at most ${DECIMALS} decimals and up to ${MAX_USD}`)
  .openapi({ example: 0.01 });

export function dollarsOf<Amount extends number | null>(micros: Amount): Amount {
  return (micros === null ? null : micros / PER_DOLLAR) as Amount;
}

/** For an amount that is only asked about, and may be any number. It is rounded up. */
export function microsOf(dollars: number): number {
  return Math.min(MAX_MICROS, Math.ceil(Number((dollars * PER_DOLLAR).toPrecision(15))));
}

const formatOf = (minimumFractionDigits: number): Intl.NumberFormat =>
  new Intl.NumberFormat("en-US", {
    style: "currency",
    currency: "USD",
    minimumFractionDigits,
    maximumFractionDigits: DECIMALS,
  });
const [WHOLE, WITH_CENTS] = [formatOf(0), formatOf(2)];

/** Such as $25, $0.30 or $0.001. */
export function textOfUsd(micros: number): string {
  return (micros % PER_DOLLAR === 0 ? WHOLE : WITH_CENTS).format(micros / PER_DOLLAR);
}
