// Who is behind a demand for payment. All that it says is the seller's word: only the URL that was called is a fact.
import type { RegistryClient } from "../rest/client.ts";
import { RegistryError } from "../rest/errors.ts";
import type { Input, Output } from "../rest/types.ts";

export interface Demand {
  payTo: string;
  network: string;
  calledUrl: string | undefined;
  claimedUrl: unknown;
}

interface Check {
  /** A wallet or an origin. */
  subject: string;
  answer: Output<"getVerdict">;
}

export interface Seller {
  /** All that must meet the buyer's minimum. */
  checks: Check[];
  /** The id for a wallet that has no agent. */
  walletId: string;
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
  readonly #timeoutMs: number;

  constructor(api: RegistryClient, timeoutMs: number) {
    this.#api = api;
    this.#timeoutMs = timeoutMs;
  }

  async check({ payTo, network, calledUrl, claimedUrl }: Demand): Promise<Seller> {
    const signal = AbortSignal.timeout(this.#timeoutMs);
    const ask = async (subject: string, query: Input<"getVerdict">["query"]): Promise<Check> => ({
      subject,
      answer: await this.#api.getVerdict({ query, signal }),
    });
    const isEvm = /^0x[\da-f]{40}$/i.test(payTo);
    const walletId = isEvm ? payTo.toLowerCase() : `did:pkh:${network}:${payTo}`;
    const origins = new Set([calledUrl, claimedUrl].flatMap((url) => originOf(url) ?? []));
    const [byWallet, ...byUrl] = await Promise.all([
      ask(walletId, isEvm ? { wallet: payTo } : { agentId: walletId }),
      ...[...origins].map((url) => ask(url, { url })),
    ]);
    // A URL can count against a payment, and never for it. One with no agent says nothing.
    const checks = [byWallet, ...byUrl.filter(({ answer }) => answer.agentId !== null)];
    return { checks, walletId, byWallet, byCalledUrl: byUrl.find(({ subject }) => subject === originOf(calledUrl)) };
  }

  /** A request that was refused and not charged for may be the buyer's fault, and is no outcome. */
  async report(seller: Seller, status: number, isSettled: boolean): Promise<void> {
    const isSuccess = status < 400;
    if (!isSuccess && !isSettled && status < 500) return;
    const signal = AbortSignal.timeout(this.#timeoutMs);
    const served = await this.#whoServed(seller, signal);
    const [kind, eventType] = !served
      ? (["neutral", isSuccess ? "unlinked_payment_success" : "unlinked_failed_payment"] as const)
      : isSuccess
        ? (["positive", "payment_success"] as const)
        : (["negative", "failed_payment"] as const);
    // The random part tells two like payments apart.
    const details = `x402: HTTP ${status}, ${isSettled ? "" : "not "}settled (${crypto.getRandomValues(new Uint32Array(1)).join()})`;
    const agentId = served ?? seller.byWallet.answer.agentId ?? seller.walletId;
    await this.#api.recordEvent({ body: { agentId, kind, eventType, details }, signal });
  }

  /** Any server can name another's wallet, so an outcome counts only for an agent that stands by the URL. */
  async #whoServed({ byWallet, byCalledUrl }: Seller, signal: AbortSignal): Promise<string | undefined> {
    if (!byCalledUrl) return undefined;
    const { agentId, agents } = byWallet.answer;
    const paid = [agentId ?? [], agents ?? []].flat();
    const named = paid.find((id) => byCalledUrl.answer.agents?.includes(id));
    if (named !== undefined) return named;
    if (agentId !== null && (await this.#originsOf(agentId, signal)).includes(byCalledUrl.subject)) return agentId;
    return byCalledUrl.answer.agentId ?? undefined;
  }

  async #originsOf(id: string, signal: AbortSignal): Promise<(string | undefined)[]> {
    const agent = await this.#api.getAgent({ path: { id }, signal }).catch((error: unknown) => {
      if (error instanceof RegistryError && error.status === 404) return undefined;
      throw error;
    });
    const services = agent?.erc8004?.file?.services ?? [];
    return [agent?.profile?.endpoint, ...services.map(({ endpoint }) => endpoint)].map(originOf);
  }
}
