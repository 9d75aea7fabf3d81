import { type Hex, toHex } from "viem";
import type { RawBlock } from "../../api/chain/reader/node-state.ts";
import { isRefusal } from "../../api/chain/reader/rpc-node.ts";

const NO_LOGS = toHex(0, { size: 256 });

/**
 * Ponder asks for blocks that it indexes nothing of: at every start for the start block, and on a young deployment for
 * those before it, back to the last final one. Where the node has pruned them, empty blocks stand in.
 */
export class PrunedPast {
  readonly #startBlock: number;
  /** Block 0 has no logs, so it need not be there. */
  readonly #firstNeeded: number;
  readonly #headerAt: (blockNumber: number) => Promise<RawBlock | null>;
  readonly #standIns = new Set<Hex>();
  #first: RawBlock | null = null;
  #lacksStart = false;

  constructor(startBlock: number, headerAt: (blockNumber: number) => Promise<RawBlock | null>) {
    this.#startBlock = startBlock;
    this.#firstNeeded = Math.max(1, startBlock);
    this.#headerAt = headerAt;
  }

  async blockAt(number: number, isWhole: boolean, fetch: () => Promise<RawBlock | null>): Promise<RawBlock | null> {
    const isBefore = number < this.#firstNeeded;
    if (!isBefore && (number !== this.#startBlock || isWhole)) return fetch();
    // Once one stands in, all before the start do, so that each names its parent.
    const block = isBefore && this.#first ? null : await unlessPruned(fetch());
    if (block) return block;
    if (isBefore) this.#first ??= await unlessPruned(this.#headerAt(this.#firstNeeded));
    if (isBefore && this.#first) return this.#standIn(number, this.#first.timestamp);
    // With the logs in Ponder's cache, the start block only serves to show progress.
    if (number !== this.#startBlock || (await this.#headerAt(number + 1).catch(() => null))) return null;
    this.#lacksStart = true;
    return this.#standIn(number, "0x0");
  }

  isStandIn(hash: Hex): boolean {
    return this.#standIns.has(hash);
  }

  /** Some nodes answer for pruned blocks that they have no logs. */
  async requireFrom(blockNumber: number): Promise<void> {
    if (!this.#lacksStart || (await unlessPruned(this.#headerAt(Math.max(1, blockNumber))))) return;
    throw new Error(`The node has pruned block ${blockNumber}. Raise the start block, or add a node that has it`);
  }

  #standIn(number: number, timestamp: Hex): RawBlock & { transactions: [] } {
    const hashOf = (height: number): Hex =>
      this.#first && height === this.#firstNeeded - 1 ? this.#first.parentHash : toHex(height + 2, { size: 32 });
    const [hash, parentHash] = [hashOf(number), hashOf(number - 1)];
    this.#standIns.add(hash);
    return { number: toHex(number), hash, parentHash, timestamp, logsBloom: NO_LOGS, transactions: [] };
  }
}

function unlessPruned(asked: Promise<RawBlock | null>): Promise<RawBlock | null> {
  return asked.catch((error: Error) => (isRefusal(error) ? null : Promise.reject(error)));
}
