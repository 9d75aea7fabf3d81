import { resolve } from "node:path";
import type { Hex } from "viem";
import { privateKeyToAccount } from "viem/accounts";
import { z } from "zod";
import { PLAN_NAMES } from "../../api/accounts/plans.ts";
import { anyCase, EthAddress } from "../../api/core/http/fields.ts";
import { TagScales } from "../../api/intake/erc8004/tags.ts";
import { withTlsFrom } from "./database-tls.ts";
import { Erc8004Chains, PaymentChains } from "./erc8004-chains.ts";
import { SetupError } from "./setup-error.ts";
import { Confirmations, RpcUrls, whole } from "./values.ts";

function url(protocol: RegExp, example: string): z.ZodType<string> {
  return z
    .string()
    .refine((text) => protocol.test(URL.parse(text)?.protocol ?? ""), `Expected a URL such as ${example}`);
}

const PrivateKey = z
  .string()
  .transform((text) => (text.startsWith("0x") ? text : `0x${text}`) as Hex)
  .refine((key) => {
    try {
      return Boolean(privateKeyToAccount(key));
    } catch {
      return false;
    }
  }, "Expected a private key: 0x and 64 hex digits");

const ApiKey = z.string().regex(/^[\x21-\x7e]{1,256}$/, "A key is 1 to 256 ASCII characters, with no space");

const AccountKeys = z
  .string()
  .transform((list) =>
    list
      .split(",")
      .filter((entry) => entry.trim() !== "")
      .map((entry) => {
        const colon = entry.lastIndexOf(":");
        return { key: entry.slice(0, Math.max(colon, 0)).trim(), plan: entry.slice(colon + 1).trim() };
      }),
  )
  .transform((entries, context) =>
    entries.map((entry, index) => {
      const parsed = z.object({ key: ApiKey, plan: anyCase(PLAN_NAMES) }).safeParse(entry);
      const isRepeat = entries.findIndex(({ key }) => key === entry.key) < index;
      if (parsed.success && !isRepeat) return parsed.data;
      const fault = parsed.success ? "repeats an earlier key" : `is not key:plan, with one of ${PLAN_NAMES.join(", ")}`;
      context.addIssue({ code: "custom", message: `Entry ${index + 1} ${fault}` });
      return z.NEVER;
    }),
  );

const SecretKey = z.string().min(32, "Expected 32 random characters or more");

/** The whole text counts as one more, since a key may itself hold a comma. */
const OldSecretKeys = SecretKey.transform((list) =>
  [...new Set([...list.split(",").map((key) => key.trim()), list])].filter((key) => key.length >= 32),
);

const Switch = z.stringbool({ truthy: ["true", "1"], falsy: ["false", "0"], error: "Expected true or false" });

const TrustedProxies = z.preprocess(
  (value) => (value === "true" ? "1" : value === "false" ? "0" : value),
  whole(0, 10),
);

const Settings = z.object({
  PORT: whole(0, 65_535).default(8080),
  HOST: z.string().default("127.0.0.1"),
  PUBLIC_URL: url(/^https?:$/, "https://trust.example.com")
    .refine(
      (text) => /^(\/[\w.~-]+)*\/?$/.test(URL.parse(text)?.pathname ?? ""),
      "Expected a path of letters, digits and - . _ ~, such as https://example.com/trust",
    )
    .transform((text) => new URL(text).origin + new URL(text).pathname.replace(/\/$/, ""))
    .optional(),
  SMTP_URL: url(/^smtps?:$/, "smtp://user:password@mail.example.com:587").optional(),
  MAIL_FROM: z
    .string()
    .max(200)
    .regex(/^[^\r\n]+@[^\r\n]+$/, "Expected an email address")
    .optional(),
  DATA_DIR: z
    .string()
    .default("data")
    .transform((path) => resolve(path)),
  DATABASE_URL: url(/^postgres(ql)?:$/, "postgres://user:password@host/database").optional(),
  POSTGRES_BIN: z
    .string()
    .transform((path) => resolve(path))
    .optional(),
  RPC_URL: RpcUrls.optional(),
  REGISTRY_ADDRESS: EthAddress.optional(),
  START_BLOCK: whole(0, 2 ** 33).default(0),
  RPC_LOG_RANGE: whole(1, 10_000_000).optional(),
  RPC_REQUESTS_PER_SECOND: whole(1, 2000).optional(),
  POLL_INTERVAL_MS: whole(100, 60_000).optional(),
  INDEXER_PORT: whole(1, 65_535).default(42_069),
  ERC8004_CHAINS: Erc8004Chains.default([]),
  ERC8004_IDENTITY: EthAddress.optional(),
  ERC8004_REPUTATION: EthAddress.optional(),
  ERC8004_START_BLOCK: whole(0, 2 ** 33).default(0),
  ERC8004_RPC_URL: RpcUrls.optional(),
  ERC8004_TAGS: TagScales.prefault(""),
  PAYMENT_CHAINS: PaymentChains.default([]),
  IPFS_GATEWAY: url(/^https?:$/, "https://gateway.example.com").optional(),
  RELAYER_PRIVATE_KEY: PrivateKey.optional(),
  VERDICT_SIGNER_KEY: PrivateKey.optional(),
  CONFIRMATIONS: Confirmations.optional(),
  OPEN_SIGNUP: Switch.default(false),
  ALLOW_PRIVATE_URLS: Switch.optional(),
  WRITE_WAIT_MS: whole(0, 60_000).default(8000),
  ADMIN_API_KEY: ApiKey.optional(),
  REGISTRY_API_KEY: ApiKey.optional(),
  TRUST_API_KEYS: AccountKeys.default([]),
  SECRET_KEY: SecretKey.optional(),
  OLD_SECRET_KEYS: OldSecretKeys.default([]),
  PUBLIC_RATE_LIMIT: whole(0, 1_000_000_000).optional(),
  TRUST_PROXY: TrustedProxies.default(0),
  LOG_LEVEL: anyCase(["debug", "info", "warn", "error", "silent"]).default("info"),
  DEPLOYER_PRIVATE_KEY: PrivateKey.optional(),
  ADMIN_ADDRESS: EthAddress.optional(),
  RELAYER_ADDRESS: EthAddress.optional(),
});

export type Settings = z.infer<typeof Settings>;
export const SETTING_NAMES: string[] = Object.keys(Settings.shape);

/** This process's environment, for a child that is to get its own settings. */
export function envWithoutSettings(): NodeJS.ProcessEnv {
  return Object.fromEntries(Object.entries(process.env).filter(([name]) => !SETTING_NAMES.includes(name)));
}

/** An empty variable counts as unset. No message quotes a value, since it may be a secret. */
export function readSettings(env: NodeJS.ProcessEnv): Settings {
  const given = Object.entries(env).flatMap(([name, value]) => (value?.trim() ? [[name, value.trim()]] : []));
  const parsed = Settings.safeParse(Object.fromEntries(given));
  if (!parsed.success) {
    throw new SetupError(parsed.error.issues.map(({ path, message }) => `${String(path[0])}: ${message}.`).join(" "));
  }
  const settings = parsed.data;
  settings.DATABASE_URL &&= withTlsFrom(env, settings.DATABASE_URL);
  if (settings.TRUST_API_KEYS.some(({ key }) => key === settings.ADMIN_API_KEY)) {
    throw new SetupError("TRUST_API_KEYS: One of its keys is also ADMIN_API_KEY. Give each its own.");
  }
  if (settings.ERC8004_REPUTATION ?? settings.ERC8004_RPC_URL) {
    required(settings, "ERC8004_IDENTITY", "ERC8004_REPUTATION and ERC8004_RPC_URL go with it.");
  }
  return settings;
}

/** Adds the chains of `--follow`, each in place of one with its id in ERC8004_CHAINS. */
export function withFollowed(settings: Settings, words: string[] = []): Settings {
  if (words.length === 0) return settings;
  const parsed = Erc8004Chains.safeParse(words.join(" ").trim());
  if (!parsed.success) throw new SetupError(`--follow: ${parsed.error.issues[0]?.message}.`);
  const others = settings.ERC8004_CHAINS.filter(({ chainId }) => !parsed.data.some((one) => one.chainId === chainId));
  return { ...settings, ERC8004_CHAINS: [...others, ...parsed.data] };
}

export function required<Name extends keyof Settings>(
  settings: Settings,
  name: Name,
  why: string,
): NonNullable<Settings[Name]> {
  const value = settings[name];
  if (value === undefined) throw new SetupError(`${name}: Not set. ${why}`);
  return value;
}
