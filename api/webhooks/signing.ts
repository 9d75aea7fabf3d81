import { createHmac, randomBytes } from "node:crypto";

const STANDARD_PREFIX = "whsec_";
const BASE64 = /^(?=.)(?:[A-Za-z0-9+/]{4})*(?:[A-Za-z0-9+/]{2}(?:==)?|[A-Za-z0-9+/]{3}=?)?$/;

export function newWebhookSecret(): string {
  return STANDARD_PREFIX + randomBytes(32).toString("base64");
}

/** A secret that claims the standard's form must have it, or the standard's libraries could not use it. */
export function isUsableSecret(secret: string): boolean {
  return !secret.startsWith(STANDARD_PREFIX) || BASE64.test(secret.slice(STANDARD_PREFIX.length));
}

export interface Signable {
  webhookId: string;
  messageId: string;
  body: string;
  sentAt: Date;
}

export function signatureHeaders(
  secret: string,
  { webhookId, messageId, body, sentAt }: Signable,
): Record<string, string> {
  const timestamp = String(Math.floor(sentAt.getTime() / 1000));
  const standardKey = secret.startsWith(STANDARD_PREFIX)
    ? Buffer.from(secret.slice(STANDARD_PREFIX.length), "base64")
    : secret;
  return {
    "x-trust-webhook-id": webhookId,
    "x-trust-signature": createHmac("sha256", secret).update(body).digest("hex"),
    "webhook-id": messageId,
    "webhook-timestamp": timestamp,
    "webhook-signature": `v1,${createHmac("sha256", standardKey).update(`${messageId}.${timestamp}.${body}`).digest("base64")}`,
  };
}
