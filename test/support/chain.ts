import { expect } from "chai";
import { createWalletClient, encodeFunctionData, http, parseEther, publicActions, toHex } from "viem";
import { generatePrivateKey, privateKeyToAccount } from "viem/accounts";
import { hardhat } from "viem/chains";
import { readArtifact } from "../../scripts/deploy/artifacts.ts";
import { developmentAccount } from "../../scripts/chain/development-keys.ts";
import { agentTrustRegistryAbi, enumValue, getAgent, VALIDATOR_TYPES } from "../../sdk/src/index.ts";
import { eventually } from "./eventually.ts";
import { answered, anyone, indexed, newDid } from "./http.ts";
import { stack } from "./stack.ts";

export const DAY = 86_400;
export const rpc = (method: string, ...params: unknown[]) => stack.provider.request({ method, params });

function walletOf(account) {
  const wallet = createWalletClient({ account, chain: hardhat, transport: http(stack.rpcUrl), cacheTime: 0 }).extend(
    publicActions,
  );
  /** Calls the registry straight from this wallet. */
  const call = (functionName: string, ...args: unknown[]) =>
    wallet.writeContract({ address: stack.registry, abi: agentTrustRegistryAbi, functionName, args });
  /** Makes several calls in one transaction, each given as a name and its arguments. */
  const sendAll = (calls) =>
    call(
      "multicall",
      calls.map(([functionName, ...args]) => encodeFunctionData({ abi: agentTrustRegistryAbi, functionName, args })),
    );
  async function deploy(name: string, ...args: unknown[]) {
    const hash = await wallet.deployContract({ ...readArtifact(name), args });
    return (await wallet.getTransactionReceipt({ hash })).contractAddress;
  }
  return { ...wallet, address: account.address, send: call, sendAll, deploy, operatorDid: newDid("operator") };
}

/** Holds every role. */
export const owner = () => walletOf(developmentAccount(0));

export async function newWallet() {
  const wallet = walletOf(privateKeyToAccount(generatePrivateKey()));
  await rpc("hardhat_setBalance", wallet.address, toHex(parseEther("100")));
  return wallet;
}

export async function newValidator(type: string, name = "A validator") {
  const validator = { ...(await newWallet()), did: newDid(type) };
  await owner().send("addValidator", validator.did, name, enumValue(VALIDATOR_TYPES, type), validator.address, false);
  return validator;
}

/** An active agent that a wallet controls. */
export async function walletAgent(wallet, capabilities = [], did = newDid()) {
  const registration = {
    agentDid: did,
    operatorDid: wallet.operatorDid,
    capabilities,
    controller: wallet.address,
    activate: true,
  };
  await wallet.send("registerAgentBySig", registration, []);
  return did;
}

/** An active agent that the relayer holds for an account. */
export async function heldAgent(account, agentDid = newDid()) {
  await answered(
    account.post("/v1/trust-registry/agents", { agentDid, operatorDid: account.operatorDid, capabilities: [] }),
    201,
  );
  return agentDid;
}

export const chainAgent = (agentDid: string, blockNumber?: bigint) =>
  getAgent(owner(), { registry: stack.registry, agentDid, blockNumber });
export const chainTime = async () => Number((await owner().getBlock()).timestamp);
export const relayerNonce = () => owner().getTransactionCount({ address: stack.relayer });

export async function setScore(did: string, score: number) {
  await owner().send("updateTrustScore", did, score - (await chainAgent(did)).trustScore, "set by a test");
}

export async function passTime(seconds: number) {
  await rpc("evm_mine", (await chainTime()) + seconds);
}

export const agentPath = (did: string, rest = "") => `/v1/trust-registry/agents/${encodeURIComponent(did)}${rest}`;

export async function profile(did: string) {
  await indexed();
  return answered(anyone.get(agentPath(did)));
}

/** Fails unless the REST profile is what the contract says at the profile's block. */
export async function expectProfileEqualsChain(did: string) {
  const { status, body } = await anyone.get(agentPath(did));
  const record = await chainAgent(did, status === 200 ? BigInt(body.indexedBlock) : undefined);
  if (!record) return void expect(status).to.equal(404);

  const { totalActions, successfulActions, registeredAt, lastUpdated, ...rest } = record;
  expect(body).to.deep.include({ ...rest, lastUpdated: lastUpdated.toISOString() });
  expect(body.stats).to.include({ totalActions, successfulActions, registeredAt: registeredAt.toISOString() });
  return body;
}

/** Returns once the worker has passed on every block mined so far. */
export async function followed(confirmations = 0) {
  await rpc("evm_mine");
  await indexed();
  const confirmed = Number(await owner().getBlockNumber()) - confirmations;
  const position = async () => (await stack.sql.query("select block_number from app.followed_chain")).rows[0];
  await eventually(async () => Number((await position()).block_number) === confirmed);
}
