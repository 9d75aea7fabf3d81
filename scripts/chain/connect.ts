import pg from "pg";
import { type Address, zeroHash } from "viem";
import { privateKeyToAddress } from "viem/accounts";
import { type ChainSettings, rpcClient } from "../../api/chain/reader/chain.ts";
import { errorSummary } from "../../api/core/log.ts";
import { agentTrustRegistryAbi } from "../../sdk/src/index.ts";
import { connectErc8004 } from "./connect-erc8004.ts";
import { DEVELOPMENT_CHAIN_ID, refuseDevelopmentAccount } from "./development-keys.ts";
import { required, type Settings } from "../settings/settings.ts";
import { SetupError } from "../settings/setup-error.ts";

const OLDEST_POSTGRES = 15;

export async function chainIdAt(rpcUrl: string): Promise<number> {
  try {
    return await rpcClient(rpcUrl).getChainId();
  } catch (error) {
    throw new SetupError(`RPC_URL: No chain answers at ${new URL(rpcUrl).host} (${errorSummary(error)}).`);
  }
}

/** The chain and deployment that the settings name. */
export async function connectChain(settings: Settings): Promise<ChainSettings> {
  const rpcUrl = required(settings, "RPC_URL", "It names the chain that the registry is on.");
  const registry = required(
    settings,
    "REGISTRY_ADDRESS",
    'It goes with RPC_URL. "npm run deploy" makes a registry and prints it.',
  );
  return checkChain(settings, rpcUrl, registry);
}

/** Checks that there is a registry at that address, and that the relayer's key is fit for it. */
export async function checkChain(settings: Settings, rpcUrl: string, registry: Address): Promise<ChainSettings> {
  const chainId = await chainIdAt(rpcUrl);
  const client = rpcClient(rpcUrl);
  const relayer = settings.RELAYER_PRIVATE_KEY && privateKeyToAddress(settings.RELAYER_PRIVATE_KEY);
  if (relayer) refuseDevelopmentAccount("RELAYER_PRIVATE_KEY", relayer, chainId);

  const contract = { address: registry, abi: agentTrustRegistryAbi } as const;
  const domain = await client.readContract({ ...contract, functionName: "eip712Domain" }).catch(() => undefined);
  if (domain?.[1] !== "AgentTrustRegistry") {
    throw new SetupError(
      `REGISTRY_ADDRESS: There is no registry at ${registry} on chain ${chainId}. Give the proxy's address.`,
    );
  }
  if (relayer && (await client.readContract({ ...contract, functionName: "hasRole", args: [zeroHash, relayer] }))) {
    throw new SetupError(
      `RELAYER_PRIVATE_KEY: ${relayer} is the registry's admin, and could upgrade it. Give the relayer its own account.`,
    );
  }
  if (settings.START_BLOCK > 0) {
    const blockNumber = BigInt(settings.START_BLOCK - 1);
    if (blockNumber >= (await client.getBlockNumber()))
      throw new SetupError("START_BLOCK: The chain has not reached this block.");
    // Only an archive node can tell. With any other, the indexer stops at the first event that shows the gap.
    if (await client.getCode({ address: registry, blockNumber }).catch(() => undefined)) {
      throw new SetupError("START_BLOCK: The registry is older than this block, so logs would be missed. Lower it.");
    }
  }
  const pollIntervalMs = settings.POLL_INTERVAL_MS ?? (chainId === DEVELOPMENT_CHAIN_ID ? 100 : 1000);
  const chain = { rpcUrl, chainId, registry, pollIntervalMs };
  return { ...chain, erc8004: await connectErc8004(settings, chain) };
}

export async function checkDatabase(databaseUrl: string): Promise<string> {
  const client = new pg.Client({ connectionString: databaseUrl, connectionTimeoutMillis: 10_000 });
  let server: { version: number; encoding: string; mayWrite: boolean } | undefined;
  try {
    await client.connect();
    const query = `select current_setting('server_version_num')::int / 10000 as version,
      current_setting('server_encoding') as encoding,
      has_database_privilege(current_database(), 'create') and current_setting('transaction_read_only') = 'off' as "mayWrite"`;
    [server] = (await client.query<NonNullable<typeof server>>(query)).rows;
  } catch (error) {
    throw new SetupError(
      `DATABASE_URL: Cannot connect to PostgreSQL at ${client.host}:${client.port} (${errorSummary(error)}).`,
    );
  } finally {
    await client.end();
  }
  if (!server || server.version < OLDEST_POSTGRES) {
    throw new SetupError(
      `DATABASE_URL: This is PostgreSQL ${server?.version}, and ${OLDEST_POSTGRES} or later is needed.`,
    );
  }
  if (server.encoding !== "UTF8")
    throw new SetupError(`DATABASE_URL: The database's encoding is ${server.encoding}, and must be UTF8.`);
  if (!server.mayWrite)
    throw new SetupError(
      `DATABASE_URL: ${client.user} may not create schemas in ${client.database}. Use its owner, on the primary server.`,
    );
  return databaseUrl;
}
