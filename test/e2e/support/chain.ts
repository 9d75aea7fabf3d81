import { expect } from "chai";
import { createTestClient, http, publicActions, walletActions } from "viem";
import { developmentAccount } from "../../../scripts/chain/development-keys.ts";
import { findAnvil } from "../../../scripts/stack/anvil.ts";
import { agentTrustRegistryAbi as abi } from "../../../sdk/src/index.ts";
import { Command, npmRun } from "./command.ts";

export function chainAt(rpcUrl) {
  return createTestClient({ mode: "hardhat", transport: http(rpcUrl), cacheTime: 0, pollingInterval: 50 })
    .extend(publicActions)
    .extend(walletActions);
}

export async function startHardhatNode() {
  const command = npmRun("hardhat", {}, ["node", "--hostname", "127.0.0.1", "--port", "0"]);
  const [rpcUrl] = await command.printed(/http:\/\/127\.0\.0\.1:\d+(?=\/)/);
  return { command, rpcUrl, chain: chainAt(rpcUrl) };
}

export async function startAnvil(chainId, ...more) {
  const args = ["--port", "0", "--chain-id", String(chainId), "--prune-history", "256", ...more];
  const command = new Command(findAnvil(), args);
  const [, host] = await command.printed(/Listening on (\S+)\n/);
  return { command, rpcUrl: `http://${host}`, chain: chainAt(`http://${host}`) };
}

/** The settings that a deployment printed. */
export function deployedSettings(output) {
  const settings = Object.fromEntries(
    [...output.matchAll(/^([A-Z_]+)=(.*)$/gm)].map(([, name, value]) => [name, value]),
  );
  expect(settings).to.have.keys("REGISTRY_ADDRESS", "START_BLOCK");
  return settings;
}

/** Registers from a wallet, past the API. */
export async function registerOnChain(chain, registry, agentDid) {
  const args = [agentDid, "did:web:wallet.example", []];
  const hash = await chain.writeContract({
    address: registry,
    abi,
    functionName: "registerAgent",
    args,
    account: developmentAccount(5),
  });
  expect((await chain.waitForTransactionReceipt({ hash })).status).to.equal("success");
}

/** One by one, since Hardhat's shortcut leaves blocks that do not name their parents. */
export async function mineBlocks(chain, count) {
  for (let mined = 0; mined < count; mined++) await chain.request({ method: "evm_mine" });
}
