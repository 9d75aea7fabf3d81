import { join } from "node:path";
import type { ChainSettings } from "../../api/chain/reader/chain.ts";
import type { Config } from "../../api/wiring/config.ts";
import { DEVELOPMENT_CHAIN_ID } from "../chain/development-keys.ts";
import { secretsOf } from "./secrets.ts";
import type { Settings } from "./settings.ts";

const PUBLIC_RATE_LIMIT = 600;
const CONFIRMATIONS = 12;

export interface Surroundings {
  databaseUrl: string;
  chain: ChainSettings;
  /** Whether this is `npm start` on loopback, where some guards would only be in the way. */
  isLocal: boolean;
  /** Where the API listens. A worker on its own does not know. */
  apiUrl?: string;
}

export function appConfig(settings: Settings, { databaseUrl, chain, isLocal, apiUrl }: Surroundings): Config {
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
    relayerPrivateKey: settings.RELAYER_PRIVATE_KEY,
    keys: {
      adminKey: settings.ADMIN_API_KEY ?? secretsOf(settings.DATA_DIR).adminKey,
      accountKeys: settings.TRUST_API_KEYS,
    },
    secretKey: settings.SECRET_KEY ?? secretsOf(settings.DATA_DIR).secretKey,
    oldSecretKeys: settings.OLD_SECRET_KEYS,
    publicRateLimit: settings.PUBLIC_RATE_LIMIT ?? (isLocal ? 0 : PUBLIC_RATE_LIMIT),
    trustedProxies: settings.TRUST_PROXY,
    writeWaitMs: settings.WRITE_WAIT_MS,
    confirmations: settings.CONFIRMATIONS ?? (chain.chainId === DEVELOPMENT_CHAIN_ID ? 0 : CONFIRMATIONS),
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
