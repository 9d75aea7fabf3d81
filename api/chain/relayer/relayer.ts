import type { Queue } from "pg-boss";
import type { Address } from "viem";
import { countEvent } from "../../accounts/index.ts";
import { type Caller, type Db, type Jobs, newId, Problem } from "../../core/index.ts";
import type { Chain } from "../reader/chain.ts";
import { type RegistryCall, simulate } from "./simulate.ts";
import { chainWrite, type WriteRow } from "./tables.ts";

export const RELAY_QUEUE = { name: "relay", notify: true, retryLimit: 0, deleteAfterSeconds: 3600 } satisfies Queue;

export interface WritePlan {
  call: RegistryCall;
  /** Refuses the write while another with this key is under way, so that twins do not both cost gas. */
  exclusiveKey?: string;
  note?: string;
  /** Runs in the transaction that stores the write, and may still refuse it. */
  alongside?: (tx: Db, write: WriteRow) => Promise<void>;
}

/** Whose quota a write counts against, and which agents it is about. */
export interface Payer {
  caller: Caller;
  agentIds: string[];
  now: Date;
}

/** Takes on writes for the chain. A worker sends them. */
export class Relayer {
  readonly chain: Chain;
  readonly address: Address;
  readonly #jobs: Jobs;

  constructor(chain: Chain, address: Address, jobs: Jobs) {
    this.chain = chain;
    this.address = address;
    this.#jobs = jobs;
  }

  /** @param payer Left out for the worker's own calls. */
  async accept(db: Db, plan: WritePlan, payer?: Payer): Promise<WriteRow> {
    const [deployment] = await Promise.all([
      this.chain.deploymentId(),
      simulate(this.chain, this.address, plan.call.calldata),
    ]);
    return db.transaction(async (tx) => {
      if (payer) await countEvent(tx, payer.caller, payer.agentIds, payer.now);
      const [write] = await tx
        .insert(chainWrite)
        .values({
          id: newId("wr"),
          deployment,
          accountId: payer?.caller.accountId,
          createdAt: payer?.now,
          exclusiveKey: plan.exclusiveKey,
          note: plan.note,
          ...plan.call,
        })
        .onConflictDoNothing()
        .returning();
      if (!write) throw new Problem(409, "write_in_progress", "The same change is already on its way to the chain");
      await plan.alongside?.(tx, write);
      await this.#jobs.enqueue(tx, RELAY_QUEUE, { writeId: write.id });
      return write;
    });
  }
}
