import { type Db, sha256 } from "../../core/index.ts";
import { type Chain, hashAt, PRUNED } from "../reader/chain.ts";
import { storedErc8004Origin } from "../reader/inherited.ts";
import { settleName } from "../reader/names.ts";
import type { Erc8004Settings } from "./settings.ts";

/** A hash of all that decides which logs are read. It stays when a node prunes the chain's first block. */
export function settleOrigin(db: Db, chain: Chain, { reputation, startBlock }: Erc8004Settings): Promise<string> {
  const { chainId, registry } = chain.settings;
  const originOf = (genesis: string): string =>
    sha256(`${chainId} ${genesis} ${registry} ${reputation} ${startBlock}`.toLowerCase()).slice(0, 16);
  const subject = originOf(PRUNED);
  return settleName(db, {
    subject,
    async derive() {
      const genesis = await hashAt(chain.client, 0);
      return genesis && originOf(genesis);
    },
    otherwise: async () => (await storedErc8004Origin(db, chainId)) ?? subject,
  });
}
