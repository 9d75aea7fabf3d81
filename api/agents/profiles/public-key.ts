import { z } from "@hono/zod-openapi";
import { createPublicKey, type JsonWebKey, type KeyObject } from "node:crypto";
import { type PublicKey, publicPartOf } from "../../../sdk/src/http/keys.ts";

const part = z.string().max(200);

export const PublicJwk = z
  .object({ kty: z.string(), crv: z.enum(["Ed25519", "P-256"]), x: z.string(), y: z.string().optional() })
  .openapi("PublicKey");

/** Ed25519 or P-256, as PEM or JWK. Node would quietly derive a public key from a private one, so that is ruled out. */
export const PublicKeyInput = z
  .union(
    [
      z.string().max(2000),
      // A JWK may have any other members, such as `kid`.
      z.looseObject({ kty: part, crv: part.optional(), x: part.optional(), y: part.optional(), d: part.optional() }),
    ],
    "Expected a public key in PEM, or a JWK",
  )
  .describe("Ed25519 or P-256, as PEM or JWK")
  .transform((given, context): PublicKey => {
    const isPrivate = typeof given === "string" ? given.includes("PRIVATE KEY") : given.d !== undefined;
    try {
      if (!isPrivate) return publicPartOf(keyObjectOf(given).export({ format: "jwk" }));
    } catch {
      // Reported below.
    }
    const message = isPrivate
      ? "This is a private key. Send only the public one, and make a new pair."
      : "Expected an Ed25519 or P-256 public key, in PEM or as a JWK";
    context.addIssue({ code: "custom", message });
    return z.NEVER;
  });

export function keyObjectOf(key: string | JsonWebKey | PublicKey): KeyObject {
  return typeof key === "string" ? createPublicKey(key) : createPublicKey({ key: { ...key }, format: "jwk" });
}
