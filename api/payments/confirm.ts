// Finds out from the chain whether a failed payment was charged.
import { setTimeout as sleep } from "node:timers/promises";
import { sql } from "drizzle-orm";
import { type Db, errorSummary, type Platform } from "../core/index.ts";
import type { Bookkeeper } from "./bookkeeper.ts";
import type { Head, PaymentChains, PaymentNode } from "./chains.ts";
import { policyOf } from "./policy.ts";
import { ended, type Outcome } from "./rules/ending.ts";
import type { Price } from "./rules/policy.ts";
import { priceOf, worthOf } from "./rules/prices.ts";
import { type Authorization, type Payment, payment } from "./tables.ts";

/** How long the report of an outcome waits for the node. */
const PATIENCE_MS = 3000;
/** How often a chain's time is looked at while a payment waits for it, and how often a failed question is repeated. */
const LOOK_MS = { least: 1000, most: 10_000 };
const RETRY_MS = 60_000;
const MOST_AT_ONCE = 50;

type Finding = Pick<Outcome, "charged" | "settled">;
type Asked = Pick<Payment, "asset" | "transaction"> & { authorization: Authorization };

export class Confirmer {
  readonly #platform: Platform;
  readonly #chains: PaymentChains;
  readonly #bookkeeper: Bookkeeper;
  /** By network. */
  readonly #lookedAt = new Map<string, { at: number; head: Head | undefined }>();
  /** By payment, for those whose question failed. */
  readonly #retryAt = new Map<string, number>();

  constructor(platform: Platform, chains: PaymentChains, bookkeeper: Bookkeeper) {
    [this.#platform, this.#chains, this.#bookkeeper] = [platform, chains, bookkeeper];
  }

  /** What the chain says at once, and whether it can be asked again. Adds to `warnings` what is missed. */
  async atOnce(db: Db, one: Payment, outcome: Outcome, warnings: string[]): Promise<Finding & { canAsk: boolean }> {
    const [authorization, transaction] = [
      outcome.authorization ?? one.authorization,
      outcome.transaction ?? one.transaction,
    ];
    const needsChain =
      outcome.charged === undefined && one.isCharged === null && ["failed", "rejected"].includes(outcome.result);
    const node = this.#chains.nodes.get(one.network ?? "");
    const price = priceOf(await policyOf(db, one.accountId), one);
    if (needsChain && one.network !== null) warnings.push(...this.#chains.warningsAbout(one.network));
    if (needsChain && (one.network === null || (node && !(price && authorization))))
      warnings.push(
        "charged: The chain can be asked only about a known or priced token, and with the authorization. Until you say whether it was charged, this payment stays open for 24 hours and then counts as lost.",
      );
    if (!node || !price || !authorization) return { canAsk: false };

    const asked = { asset: one.asset, authorization, transaction };
    const asking = needsChain
      ? node.head().then((head) => findOut(node, asked, price, head))
      : settledOf(node, asked, price);
    const found = await Promise.race([asking, sleep(PATIENCE_MS, {}, { ref: false })]).catch(() => ({}));
    return { ...found, canAsk: true };
  }

  /** Asks again about each open payment whose authorization has run out. It is safe for several workers. */
  async step(): Promise<void> {
    const { rows } = await this.#platform.db.execute<{ network: string; first: number }>(sql`
      select network, min(("authorization" -> 'validBefore')::float8) as first from ${payment} where awaits_chain group by 1`);
    if (rows.length === 0) this.#retryAt.clear();
    await Promise.all(rows.map(({ network, first }) => this.#stepOn(network, first)));
  }

  async #stepOn(network: string, firstExpiry: number): Promise<void> {
    const [{ db, log }, node, last] = [this.#platform, this.#chains.nodes.get(network), this.#lookedAt.get(network)];
    const waitMs = last?.head && firstExpiry >= last.head.time ? (firstExpiry - last.head.time) * 1000 : LOOK_MS.most;
    if (!node || (last && performance.now() - last.at < Math.min(LOOK_MS.most, Math.max(LOOK_MS.least, waitMs))))
      return;
    const warn = (error: unknown): undefined =>
      void log.warn({ network, cause: errorSummary(error) }, "A payment's chain could not be asked");
    const head = await node.head().catch(warn);
    this.#lookedAt.set(network, { at: performance.now(), head });
    if (!head) return;

    const hasRunOut = sql`awaits_chain and network = ${network} and ("authorization" -> 'validBefore')::float8 < ${head.time}`;
    const due = (await db.select().from(payment).where(hasRunOut)).filter(
      ({ id }) => (this.#retryAt.get(id) ?? 0) <= performance.now(),
    );
    while (due.length > 0)
      await Promise.all(
        due.splice(0, MOST_AT_ONCE).map((one) =>
          this.#conclude(node, one, head).catch((error: unknown) => {
            this.#retryAt.set(one.id, performance.now() + RETRY_MS);
            warn(error);
          }),
        ),
      );
  }

  async #conclude(node: PaymentNode, one: Payment, head: Head): Promise<void> {
    const { db, clock } = this.#platform;
    await this.#bookkeeper.catchUp(db, one.accountId, clock());
    const found = await findOut(node, one as Asked, priceOf(await policyOf(db, one.accountId), one), head);
    await this.#bookkeeper.change(db, one.accountId, clock(), { paymentIds: [one.id] }, (books) => {
      const current = books.payment(one.accountId, one.id);
      // Its account may have ended it meanwhile, or reported another authorization.
      if (!current?.awaitsChain || !current.result || current.authorization?.nonce !== one.authorization?.nonce) return;
      books.record(ended(current, { result: current.result, ...found }, books.buyer(one.accountId).seenAt));
    });
  }
}

async function findOut(node: PaymentNode, asked: Asked, price: Price | undefined, head: Head): Promise<Finding> {
  const charged = await node.wasCharged(asked.asset ?? "", asked.authorization, head);
  return { charged, ...(charged && price && (await settledOf(node, asked, price))) };
}

async function settledOf(
  node: PaymentNode,
  { asset, authorization, transaction }: Asked,
  price: Price,
): Promise<Finding> {
  const units = transaction === null ? undefined : await node.unitsTaken(asset ?? "", authorization, transaction);
  return units === undefined ? {} : { settled: worthOf(units, price) };
}
