// Who is behind a demand for payment, and whose record an outcome belongs in.
import { keccak256, stringToBytes } from "viem";
import type { RegistryClient } from "../../rest/client.ts";
import { RegistryError } from "../../rest/errors.ts";
import type { Input, Output } from "../../rest/types.ts";
import type { Terms, Trail } from "./demand.ts";
import type { Outcome } from "./outcome.ts";

const EVENTS = {
  delivered: { kind: "positive", eventType: "payment_success" },
  failed: { kind: "negative", eventType: "failed_payment" },
  // It may be the buyer's fault.
  rejected: { kind: "neutral", eventType: "rejected_payment" },
} as const;

interface Check {
  /** A wallet or an origin. */
  subject: string;
  answer: Output<"getVerdict">;
}

export interface Seller {
  /** All that must meet the buyer's minimum. */
  checks: Check[];
  byWallet: Check;
  byCalledUrl: Check | undefined;
}

/** The registry is not told a URL's path or query. */
function originOf(url: unknown): string | undefined {
  const parsed = typeof url === "string" && URL.canParse(url) ? new URL(url) : undefined;
  return parsed && /^https?:$/.test(parsed.protocol) ? parsed.origin : undefined;
}

export class Sellers {
  readonly #api: RegistryClient;

  constructor(api: RegistryClient) {
    this.#api = api;
  }

  async check(trail: Trail | undefined, { wallet, recipients, network, claimedUrl }: Terms): Promise<Seller> {
    const ask = async (subject: string, query: Input<"getVerdict">["query"]): Promise<Check> => ({
      subject,
      answer: await this.#api.getVerdict({ query }),
    });
    const askOfWallet = (address: string): Promise<Check> => {
      const did = `did:pkh:${network}:${address}`;
      return /^0x[\da-f]{40}$/i.test(address)
        ? ask(address.toLowerCase(), { wallet: address })
        : ask(did, { agentId: did });
    };
    const origins = new Set([trail?.url, claimedUrl, ...(trail?.via ?? [])].flatMap((url) => originOf(url) ?? []));
    const [byWallet, byUrl, byRecipient] = await Promise.all([
      askOfWallet(wallet),
      Promise.all([...origins].map((url) => ask(url, { url }))),
      Promise.all(recipients.map(askOfWallet)),
    ]);
    // These can count against a payment, and never for it. One of which nothing is known says nothing.
    const checks = [
      byWallet,
      ...byUrl.filter(({ answer }) => answer.agentId !== null),
      ...byRecipient.filter(({ answer }) => answer.verdict.level !== "unknown"),
    ];
    return { checks, byWallet, byCalledUrl: byUrl.find(({ subject }) => subject === originOf(trail?.url)) };
  }

  /** An error that was not charged for cost nothing, and may be the facilitator's. It is no outcome. */
  async report(seller: Seller, { result, httpStatus, receipt, payload }: Outcome): Promise<void> {
    if (result === "not_sent" || (result !== "delivered" && !receipt?.isSettled)) return;
    const served = await this.#whoServed(seller);
    const { kind, eventType } = EVENTS[result];
    const event = served ? { kind, eventType } : { kind: "neutral" as const, eventType: `unlinked_${eventType}` };
    // The hash names this one payment, without showing the buyer's wallet as its transaction would.
    const payment = keccak256(stringToBytes(JSON.stringify(payload))).slice(2, 34);
    const details = `x402: HTTP ${httpStatus}, ${receipt?.isSettled ? "" : "not "}settled, payment ${payment}`;
    const agentId = served ?? seller.byWallet.answer.agentId ?? seller.byWallet.subject;
    await this.#api.recordEvent({ body: { agentId, ...event, details }, idempotencyKey: `x402 ${payment} ${result}` });
  }

  /** Any server can name another's wallet, so an outcome counts only for an agent that stands by the URL. */
  async #whoServed({ byWallet, byCalledUrl }: Seller): Promise<string | undefined> {
    if (!byCalledUrl) return undefined;
    const { agentId, agents } = byWallet.answer;
    const paid = [agentId ?? [], agents ?? []].flat();
    const named = paid.find((id) => byCalledUrl.answer.agents?.includes(id));
    if (named !== undefined) return named;
    if (agentId !== null && (await this.#originsOf(agentId)).includes(byCalledUrl.subject)) return agentId;
    return byCalledUrl.answer.agentId ?? undefined;
  }

  async #originsOf(id: string): Promise<(string | undefined)[]> {
    const agent = await this.#api.getAgent({ path: { id } }).catch((error: unknown) => {
      if (error instanceof RegistryError && error.status === 404) return undefined;
      throw error;
    });
    const services = agent?.erc8004?.file?.services ?? [];
    return [agent?.profile?.endpoint, ...services.map(({ endpoint }) => endpoint)].map(originOf);
  }
}
