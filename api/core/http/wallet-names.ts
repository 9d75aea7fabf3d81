// The ways in which people name a wallet: by its address, by CAIP-10, or by a DID that says the same.
import { canonicalNetwork, SOLANA } from "../../../sdk/src/networks.ts";

export const EVM_ADDRESS = /^0x[\da-f]{40}$/i;
export const SOLANA_ADDRESS = /^[1-9A-HJ-NP-Za-km-z]{32,44}$/;

const CAIP_10 = /^(?:did:pkh:)?(?!did:|erc8004:)([-a-z\d]{3,8}:[-\w]{1,32}):([-.a-z\d]{1,128})$/i;
/** The last is how CAIP-10 was first written, which older DID documents still have. */
const EVM_NAMES = [
  /^(?:(?:did:pkh:)?eip155:\w{1,32}:|did:ethr:(?:[\w.-]+:)*)?0x([\da-f]{40})$/i,
  /^0x([\da-f]{40})@eip155:\d+$/i,
];

/** The address in a name of an EVM wallet, with its digits as they were written. Other text stays as it is. */
export function evmAddressIn(text: string): string {
  const digits = EVM_NAMES.map((name) => name.exec(text.trim())?.[1]).find(Boolean);
  return digits === undefined ? text : `0x${digits}`;
}

/** The parts of a CAIP-10 name, or of its did:pkh. */
export function accountIn(text: string): { network: string; address: string } | undefined {
  const [, named, address] = CAIP_10.exec(text) ?? [];
  const network = named?.toLowerCase() === SOLANA.toLowerCase() ? SOLANA : named && canonicalNetwork(named);
  return network && address ? { network, address } : undefined;
}

/**
 * The one name of a wallet: an EVM address in lower case, since one key has it on every chain, and otherwise a did:pkh.
 * @param network Where a bare address is. Only an EVM or a Solana address can do without.
 */
export function walletNamed(text: string, network?: string): string | undefined {
  const evmAddress = evmAddressIn(text);
  if (EVM_ADDRESS.test(evmAddress)) return evmAddress.toLowerCase();
  const home = network ?? (SOLANA_ADDRESS.test(text) ? SOLANA : undefined);
  const account = accountIn(text) ?? (home === undefined ? undefined : { network: home, address: text });
  return account && !account.network.startsWith("eip155:")
    ? `did:pkh:${account.network}:${account.address}`
    : undefined;
}
