import { type Account, type Address, type Chain, type Client, type Hex, type Transport } from "viem";
import { generatePrivateKey } from "viem/accounts";
import { deployContract, getBlock, getTransactionReceipt, writeContract } from "viem/actions";
import { verdictSigner } from "../../../api/gates/verdict/signing.ts";
import { verdictArguments } from "../../../sdk/src/signed-verdict.ts";
import { readArtifact } from "../../deploy/artifacts.ts";

/** What checking a verdict adds to a whole transaction, its calldata included. */
export async function verdictGas(
  client: Client<Transport, Chain, Account | undefined>,
  account: Address,
): Promise<number> {
  const [signer, { abi, bytecode }] = [verdictSigner(generatePrivateKey()), readArtifact("UncheckedPayments")];
  const hash = await deployContract(client, { abi, bytecode: bytecode as Hex, account, args: [signer.address] });
  const address = (await getTransactionReceipt(client, { hash })).contractAddress as Address;
  async function gasOf(functionName: string, ...args: unknown[]): Promise<number> {
    const sent = await writeContract(client, { abi, address, account, functionName, args, value: 1n });
    return Number((await getTransactionReceipt(client, { hash: sent })).gasUsed);
  }

  const reliability = { value: 0.99, low: 0.9731, high: 1, good: 100, bad: 0 };
  const signed = await signer.sign(
    { agentId: null, verdict: { level: "good", reasons: [] }, reliability, score: 100 },
    { wallet: account, chainId: client.chain.id },
    new Date(Number((await getBlock(client)).timestamp) * 1000),
  );
  return (await gasOf("pay", account, ...verdictArguments({ signed }))) - (await gasOf("payUnchecked", account));
}
