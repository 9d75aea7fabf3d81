import { setTimeout as sleep } from "node:timers/promises";
import type { Address } from "viem";
import type { Erc8004Settings, Erc8004Source } from "../../api/chain/erc8004/settings.ts";
import { type ChainSettings, rpcClient } from "../../api/chain/reader/chain.ts";
import { type NamedChain, PRESETS } from "../settings/erc8004-chains.ts";
import type { Settings } from "../settings/settings.ts";
import { SetupError } from "../settings/setup-error.ts";
import { AwayError } from "./away.ts";
import { DEVELOPMENT_CHAIN_ID } from "./development-keys.ts";
import { asking, chainIdAt, confirmationsOf, paceOf, refuseUnlessSyncing, requestRateOf } from "./nodes.ts";

/** How long the start waits to hear of a wrong setting. The worker checks again before it reads. */
const CHECK_PATIENCE_MS = 2000;
/** Between two readings of a chain, each of which takes five calls however many blocks have come. */
const REST_MS = 16_000;

type Wanted = Omit<NamedChain, "name" | "chainId"> & Partial<NamedChain>;
/** The registry's own chain. The local one has no URL until it has started. */
type Home = Pick<ChainSettings, "chainId"> & Partial<Pick<ChainSettings, "rpcUrl">>;
/** What an error calls each part of the settings. */
type Labels = Record<"rpcUrl" | "identity" | "reputation" | "startBlock", string>;

export function followsErc8004(settings: Settings): boolean {
  return settings.ERC8004_IDENTITY !== undefined || settings.ERC8004_CHAINS.length > 0;
}

/** The chains that the settings name. A plainly wrong setting is thrown, and a node that is away is not waited for. */
export async function connectErc8004(settings: Settings, home: Home | undefined): Promise<Erc8004Source[]> {
  const patience = sleep(CHECK_PATIENCE_MS, undefined, { ref: false });
  const checked = async (source: Erc8004Source): Promise<Erc8004Source> => {
    const checking = source.check().catch((error: unknown) => {
      if (!(error instanceof AwayError)) throw error;
    });
    await Promise.race([checking, patience]);
    return source;
  };
  return Promise.all(erc8004Sources(settings, home).map(checked));
}

/** That of ERC8004_IDENTITY first, and then those of ERC8004_CHAINS. */
export function erc8004Sources(settings: Settings, home: Home | undefined): Erc8004Source[] {
  const named = settings.ERC8004_CHAINS.map((chain) => {
    const { name, chainId } = chain;
    const usual = PRESETS.find((preset) => preset.chainId === chainId)?.confirmations;
    const confirmations = chain.confirmations ?? settings.CONFIRMATIONS ?? usual;
    const at = (option: string): string => `${name}: ${option}`;
    const labels = { rpcUrl: name, identity: at("identity"), reputation: at("reputation"), startBlock: at("start") };
    return sourceOf(settings, { ...chain, confirmations }, labels);
  });

  const { ERC8004_IDENTITY: identity, ERC8004_REPUTATION: reputation, ERC8004_START_BLOCK: startBlock } = settings;
  if (identity === undefined) return named;
  const { rpcUrl, chainId }: Partial<Home> = settings.ERC8004_RPC_URL
    ? { rpcUrl: settings.ERC8004_RPC_URL }
    : { ...home };
  if (!rpcUrl) throw new SetupError("ERC8004_RPC_URL: Not set. With no registry of its own, the server needs it.");
  const confirmations = home ? confirmationsOf(settings, home.chainId) : settings.CONFIRMATIONS;
  const labels = {
    rpcUrl: settings.ERC8004_RPC_URL ? "ERC8004_RPC_URL" : "RPC_URL",
    identity: "ERC8004_IDENTITY",
    reputation: "ERC8004_REPUTATION",
    startBlock: "ERC8004_START_BLOCK",
  };
  return [sourceOf(settings, { rpcUrl, chainId, identity, reputation, startBlock, confirmations }, labels), ...named];
}

function sourceOf(settings: Settings, wanted: Wanted, labels: Labels): Erc8004Source {
  const { rpcUrl, identity, reputation, startBlock } = wanted;
  function onChain(chainId: number): Erc8004Settings {
    const twin = wanted.name === undefined && settings.ERC8004_CHAINS.find((other) => other.chainId === chainId);
    if (twin)
      throw new SetupError(`${labels.rpcUrl}: Chain ${chainId} is also followed as ${twin.name}. Give it once.`);
    const preset = PRESETS.find((one) => one.chainId === chainId);
    return {
      name: wanted.name ?? preset?.name ?? `chain ${chainId}`,
      chain: { rpcUrl, chainId, registry: identity, ...paceOf(settings, chainId), restMs: REST_MS },
      reputation,
      startBlock,
      confirmations: wanted.confirmations ?? confirmationsOf(settings, chainId),
      logRange: settings.RPC_LOG_RANGE,
      requestsPerSecond: requestRateOf(settings, chainId),
      slotSeconds: preset?.slotSeconds,
    };
  }

  const source: Erc8004Source = {
    settings: wanted.chainId === undefined ? undefined : onChain(wanted.chainId),
    async check() {
      const found = await chainIdAt(rpcUrl, labels.rpcUrl);
      const known = (source.settings ??= onChain(found));
      const { chainId } = known.chain;
      if (found !== chainId)
        throw new SetupError(`${labels.rpcUrl}: The URL is of chain ${found}, and chain ${chainId} is expected.`);
      await asking(labels.rpcUrl, rpcUrl, () => checkRegistries(known, labels));
      return known;
    },
  };
  return source;
}

async function checkRegistries({ chain, reputation, startBlock }: Erc8004Settings, labels: Labels): Promise<void> {
  const { rpcUrl, chainId, registry } = chain;
  const client = rpcClient(rpcUrl, chainId);
  async function requireContract(label: string, address: Address | undefined): Promise<void> {
    // On a development chain they may be deployed later.
    if (address === undefined || chainId === DEVELOPMENT_CHAIN_ID || (await client.getCode({ address }))) return;
    await refuseUnlessSyncing(chain, startBlock, `${label}: There is no contract at ${address} on chain ${chainId}.`);
  }
  await requireContract(labels.identity, registry);
  await requireContract(labels.reputation, reputation);
  if (startBlock > (await client.getBlockNumber()))
    await refuseUnlessSyncing(chain, 0, `${labels.startBlock}: Chain ${chainId} has not reached block ${startBlock}.`);
}
