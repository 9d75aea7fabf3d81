import { join } from "node:path";
import type { Hex } from "viem";
import { privateKeyToAddress } from "viem/accounts";
import type { Erc8004Source } from "../../api/chain/erc8004/settings.ts";
import type { ChainSettings } from "../../api/chain/reader/chain.ts";
import type { Config } from "../../api/wiring/config.ts";
import { DEVELOPMENT_CHAIN_ID, refuseDevelopmentAccount } from "../chain/development-keys.ts";
import { confirmationsOf } from "../chain/nodes.ts";
import { secretsOf } from "./secrets.ts";
import type { Settings } from "./settings.ts";
import { SetupError } from "./setup-error.ts";

const PUBLIC_RATE_LIMIT = 600;

export interface Surroundings {
  databaseUrl: string;
  chain: ChainSettings | undefined;
  erc8004?: Erc8004Source[];
  /** Whether this is `npm start` on loopback, where some guards would only be in the way. */
  isLocal: boolean;
  /** Where the API listens. A worker on its own does not know. */
  apiUrl?: string;
}

export function appConfig(settings: Settings, surroundings: Surroundings): Config {
  const { databaseUrl, chain, erc8004 = [], isLocal, apiUrl } = surroundings;
  const ownUrl = settings.PUBLIC_URL ?? apiUrl ?? `http://${settings.HOST}:${settings.PORT}`;
  const from = settings.MAIL_FROM ?? `no-reply@${settings.PUBLIC_URL ? new URL(ownUrl).hostname : "localhost"}`;
  const mailFolder = isLocal ? { from, folder: join(settings.DATA_DIR, "mail") } : undefined;
  return {
    isLocal,
    publicUrl: settings.PUBLIC_URL,
    ownUrl,
    mail: settings.SMTP_URL ? { from, smtpUrl: settings.SMTP_URL } : mailFolder,
    databaseUrl,
    chain,
    erc8004,
    // The nodes that the server has anyway serve too.
    paymentChains: [
      chain,
      ...erc8004.map((source) => source.settings?.chain),
      ...settings.ERC8004_CHAINS,
      ...settings.PAYMENT_CHAINS,
    ].flatMap((one) => one ?? []),
    relayerPrivateKey: settings.RELAYER_PRIVATE_KEY,
    verdictSignerKey: checkedSignerKey(settings, chain),
    keys: {
      adminKey: settings.ADMIN_API_KEY ?? secretsOf(settings.DATA_DIR).adminKey,
      accountKeys: settings.TRUST_API_KEYS,
    },
    secretKey: settings.SECRET_KEY ?? secretsOf(settings.DATA_DIR).secretKey,
    oldSecretKeys: settings.OLD_SECRET_KEYS,
    publicRateLimit: settings.PUBLIC_RATE_LIMIT ?? (isLocal ? 0 : PUBLIC_RATE_LIMIT),
    trustedProxies: settings.TRUST_PROXY,
    writeWaitMs: settings.WRITE_WAIT_MS,
    confirmations: confirmationsOf(settings, chain?.chainId),
    tagScales: settings.ERC8004_TAGS,
    ipfsGateway: settings.IPFS_GATEWAY,
    isSignupOpen: settings.OPEN_SIGNUP,
    privateAddresses: settings.ALLOW_PRIVATE_URLS
      ? "all"
      : isLocal && settings.ALLOW_PRIVATE_URLS !== false
        ? "loopback"
        : "none",
  };
}

function checkedSignerKey(settings: Settings, chain: ChainSettings | undefined): Hex | undefined {
  const key = settings.VERDICT_SIGNER_KEY;
  if (key === undefined) return undefined;
  if (key.toLowerCase() === settings.RELAYER_PRIVATE_KEY?.toLowerCase())
    throw new SetupError("VERDICT_SIGNER_KEY: It is also the relayer's key. Give each its own.");
  const chainId = chain?.chainId ?? settings.ERC8004_CHAINS[0]?.chainId ?? DEVELOPMENT_CHAIN_ID;
  refuseDevelopmentAccount("VERDICT_SIGNER_KEY", privateKeyToAddress(key), chainId);
  return key;
}
