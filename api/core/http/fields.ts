import { z } from "@hono/zod-openapi";
import { type Address, getAddress, type Hex, isAddress } from "viem";
import { canonicalAgentId, canonicalDid, InvalidAgentIdError, MAX_AGENT_ID_BYTES } from "../../../sdk/src/agent-id.ts";
import { evmAddressIn } from "./wallet-names.ts";

const EARLIEST = Date.UTC(1970, 0);
const LATEST = Date.UTC(10_000, 0);

function canonical(toCanonical: (id: string) => string): z.ZodType<string, string> {
  return z.string().transform((id, context) => {
    try {
      return toCanonical(id);
    } catch (error) {
      if (!(error instanceof InvalidAgentIdError)) throw error;
      context.addIssue({ code: "custom", message: error.message });
      return z.NEVER;
    }
  });
}

const ID_LENGTH = { minLength: 1, maxLength: MAX_AGENT_ID_BYTES };
export const AgentId = canonical(canonicalAgentId).openapi({ ...ID_LENGTH, example: "did:web:agent.example.com" });
export const Did = canonical(canonicalDid).openapi({ ...ID_LENGTH, example: "did:web:agent.example.com" });

/** The id of something that the API made, in a path or a body. */
export const PublicId = z.string().min(1).max(64);

/** A schema that is given its text as `respell` writes it. The document shows the plain form. */
function respelt<Value>(respell: (text: string) => string, schema: z.ZodType<Value, string>): z.ZodType<Value, string> {
  const read = (value: unknown): unknown => (typeof value === "string" ? respell(value) : value);
  return z.preprocess(read, schema) as unknown as z.ZodType<Value, string>;
}

export const EthAddress = respelt(
  evmAddressIn,
  z
    .string()
    .regex(/^0x[0-9a-fA-F]{40}$/, { message: "Expected an address: 0x and 40 hex digits", abort: true })
    .refine(
      (text) => isAddress(text) || !/[a-f]/.test(text),
      "The address's checksum is wrong: look for a typing error",
    )
    .transform((text): Address => getAddress(text)),
);

/** Hex in lower case and with its 0x, which Python's and Go's libraries leave out. Other text stays as it is. */
export function plainHex(text: string): string {
  const digits = /^(?:0x|(?=[\da-f]))([\da-f]*)$/i.exec(text.trim())?.[1];
  return digits === undefined ? text : `0x${digits.toLowerCase()}`;
}

export function hexBytes(minBytes: number, maxBytes: number): z.ZodType<Hex, string> {
  const size = minBytes === maxBytes ? `${maxBytes}` : `${minBytes} to ${maxBytes}`;
  return respelt(
    plainHex,
    z
      .string()
      .regex(new RegExp(`^0x(?:[0-9a-fA-F]{2}){${minBytes},${maxBytes}}$`), `Expected 0x and ${size} bytes in hex`)
      .transform((text) => text as Hex),
  );
}

/** Text whose limit is in UTF-8 bytes, as the contract counts. */
export function textOfBytes(maxBytes: number): z.ZodString {
  return z
    .string()
    .trim()
    .min(1)
    .max(maxBytes, { abort: true })
    .refine((text) => Buffer.byteLength(text) <= maxBytes, `At most ${maxBytes} bytes of UTF-8`);
}

/** An enum that is read in any letter case. */
export function anyCase<const Names extends readonly [string, ...string[]]>(
  names: Names,
): z.ZodType<Names[number], Names[number]> {
  const spelled = (value: unknown): unknown =>
    (typeof value === "string" && names.find((name) => name.toLowerCase() === value.toLowerCase())) || value;
  return z.preprocess(spelled, z.enum(names)) as unknown as z.ZodType<Names[number], Names[number]>;
}

export const TimeInput = z.iso
  .datetime({ offset: true, message: "Expected ISO 8601 with an offset, such as 2026-01-31T12:00:00Z" })
  .max(40)
  .transform((text) => new Date(text))
  .refine((time) => time.getTime() >= EARLIEST && time.getTime() < LATEST, "Expected a time from 1970 to 9999");

export const Time = z.iso.datetime();

/** A whole number in a query string. Unlike plain coercion, it does not read an empty value as 0. */
export function queryInt(min: number, max: number): z.ZodType<number, number> {
  const read = (value: unknown): unknown =>
    typeof value === "string" && /^-?\d+$/.test(value) ? Number(value) : value;
  return z.preprocess(
    read,
    z.int(`Expected a whole number from ${min} to ${max}`).min(min).max(max),
  ) as unknown as z.ZodType<number, number>;
}

export const QueryFlag = z.preprocess(
  (value) => (typeof value === "string" && /^(true|false)$/i.test(value) ? value.toLowerCase() === "true" : value),
  z.boolean("Expected true or false"),
) as unknown as z.ZodType<boolean, boolean>;

export function isoFromSeconds(seconds: number): string {
  return new Date(seconds * 1000).toISOString();
}

/** For a named schema. Its own `nullable()` would make it nullable everywhere in the OpenAPI document. */
export function orNull<Schema extends z.ZodType>(schema: Schema): z.ZodUnion<[Schema, z.ZodNull]> {
  return z.union([schema, z.null()]);
}

export const AgentIdPath = z.object({ id: AgentId.describe("Percent-encode it, as with encodeURIComponent") });
