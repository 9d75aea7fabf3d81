import { type Address, type Hex, toHex } from "viem";
import { type HDAccount, mnemonicToAccount } from "viem/accounts";
import { DEVELOPMENT_CHAIN_ID } from "../../api/chain/reader/chain.ts";
import { SetupError } from "../settings/setup-error.ts";

export { DEVELOPMENT_CHAIN_ID };
const MNEMONIC = "test test test test test test test test test test test junk";
const ACCOUNT_COUNT = 20;
/** Stretching the mnemonic is slow by design. */
const derived: HDAccount[] = [];

/** One of the accounts that Hardhat and Anvil fund. Everybody has their keys. */
export function developmentAccount(index: number): HDAccount {
  return (derived[index] ??= mnemonicToAccount(MNEMONIC, { addressIndex: index }));
}

export function developmentKey(index: number): Hex {
  return toHex(developmentAccount(index).getHdKey().privateKey ?? "");
}

export function refuseDevelopmentAccount(setting: string, address: Address, chainId: number): void {
  if (chainId === DEVELOPMENT_CHAIN_ID) return;
  for (let index = 0; index < ACCOUNT_COUNT; index++) {
    if (developmentAccount(index).address !== address) continue;
    throw new SetupError(
      `${setting}: This is a well-known development account, and chain ${chainId} is not a development chain. Use a key of your own.`,
    );
  }
}
