import type { Hex } from "viem";
import type { SettingsKeys } from "../accounts/keyring.ts";
import type { ChainSettings } from "../chain/reader/chain.ts";
import type { PrivateAddresses } from "../core/http/outbound.ts";
import type { TagScale } from "../intake/erc8004/tags.ts";
import type { MailSettings } from "../agents/verification/mailer.ts";

/** What the API and the worker run on, checked and with every default filled in. */
export interface Config {
  databaseUrl: string;
  chain: ChainSettings;
  relayerPrivateKey: Hex | undefined;
  keys: SettingsKeys;
  secretKey: string;
  publicRateLimit: number;
  trustedProxies: number;
  writeWaitMs: number;
  confirmations: number;
  tagScales: TagScale[];
  ipfsGateway: string | undefined;
  isSignupOpen: boolean;
  privateAddresses: PrivateAddresses;
  /** Whether this is the local stack on loopback. */
  isLocal: boolean;
  /** The origin under which clients reach the API, if the settings give one. */
  publicUrl: string | undefined;
  /** That, or else where the API listens. */
  ownUrl: string;
  mail: MailSettings | undefined;
}
