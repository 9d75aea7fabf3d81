import { expect } from "chai";
import { resolve } from "node:path";
import { readSettings, required, SETTING_NAMES } from "../../../scripts/settings/settings.ts";
import { SetupError } from "../../../scripts/settings/setup-error.ts";

const KEY = "11".repeat(32);
/** Any text is a host or a path until it is tried. */
const TAKE_ANY_TEXT = ["HOST", "DATA_DIR", "POSTGRES_BIN"];

const BAD_VALUES = {
  PUBLIC_URL: ["ftp://hunter2.example", "https://hunter2.example/a;path"],
  SMTP_URL: ["http://user:hunter2@mail.example"],
  MAIL_FROM: ["hunter2"],
  RPC_REQUESTS_PER_SECOND: ["-5"],
  ERC8004_CHAINS: ["https://hunter2.example", "base=wss://hunter2.example", "other=https://hunter2.example"],
  VERDICT_SIGNER_KEY: ["hunter2"],
  REGISTRY_API_KEY: ["hunter2 x"],
  ERC8004_IDENTITY: ["0x1234"],
  ERC8004_REPUTATION: ["0x1234"],
  ERC8004_START_BLOCK: ["-7"],
  PAYMENT_CHAINS: ["https://hunter2.example", "base=wss://hunter2.example"],
  ERC8004_RPC_URL: ["wss://hunter2.example"],
  ERC8004_TAGS: ["hunter2", "hunter2=5..5"],
  IPFS_GATEWAY: ["hunter2"],
  CONFIRMATIONS: ["100001", "30 seconds", "1.5s", "361m", "safe"],
  OPEN_SIGNUP: ["maybe"],
  ALLOW_PRIVATE_URLS: ["maybe"],
  PORT: ["eighty", "-1", "80.5", "65536", "1e3"],
  DATABASE_URL: ["mysql://user:hunter2@db/x", "db:5432"],
  RPC_URL: ["ws://node/hunter2", "node:8545"],
  REGISTRY_ADDRESS: ["0x123", "0x5FbDB2315678afecb367f032d93F642f64180AA3"],
  START_BLOCK: ["latest", "0x10"],
  RPC_LOG_RANGE: ["-5", "10000001"],
  POLL_INTERVAL_MS: ["99", "1s"],
  INDEXER_PORT: ["70000"],
  RELAYER_PRIVATE_KEY: ["0x1234", "00".repeat(32), "ff".repeat(32), "zz".repeat(32)],
  WRITE_WAIT_MS: ["60001"],
  ADMIN_API_KEY: ["two words", "clé", "k".repeat(257)],
  TRUST_API_KEYS: ["hunter2", "hunter2:gold", ":free", "hunter2:free,hunter2:pro"],
  SECRET_KEY: ["hunter2"],
  OLD_SECRET_KEYS: ["hunter2"],
  PUBLIC_RATE_LIMIT: ["none"],
  TRUST_PROXY: ["yes", "11"],
  LOG_LEVEL: ["loud"],
  DEPLOYER_PRIVATE_KEY: ["hunter2"],
  ADMIN_ADDRESS: ["alice.eth"],
  RELAYER_ADDRESS: [`0x${KEY}`],
};

function refusalOf(env) {
  try {
    readSettings(env);
  } catch (error) {
    expect(error).to.be.instanceOf(SetupError);
    return error.message;
  }
  expect.fail(`${JSON.stringify(env)} was accepted`);
}

describe("Settings", () => {
  it("default to a local stack on loopback", () => {
    const settings = readSettings({});
    expect(settings).to.deep.include({ PORT: 8080, HOST: "127.0.0.1", DATA_DIR: resolve("data"), TRUST_API_KEYS: [] });
    expect(settings).not.to.have.any.keys("DATABASE_URL", "RPC_URL", "RELAYER_PRIVATE_KEY", "ADMIN_API_KEY");
  });

  it("count as unset when blank, and are trimmed", () => {
    expect(readSettings(Object.fromEntries(SETTING_NAMES.map((name) => [name, " "])))).to.deep.equal(readSettings({}));
    expect(readSettings({ PORT: " 0\n" }).PORT).to.equal(0);
  });

  it("take a private key with or without 0x", () => {
    for (const key of [KEY, `0x${KEY}`])
      expect(readSettings({ RELAYER_PRIVATE_KEY: key }).RELAYER_PRIVATE_KEY).to.equal(`0x${KEY}`);
  });

  it("read account keys with colons in them, plans in any case and a stray comma", () => {
    expect(readSettings({ TRUST_API_KEYS: "one:free, a:b:PRO," }).TRUST_API_KEYS).to.deep.equal([
      { key: "one", plan: "free" },
      { key: "a:b", plan: "pro" },
    ]);
  });

  it("read TRUST_PROXY as a number of proxies", () => {
    expect(["false", "true", "2"].map((TRUST_PROXY) => readSettings({ TRUST_PROXY }).TRUST_PROXY)).to.deep.equal([
      0, 1, 2,
    ]);
  });

  for (const [name, values] of Object.entries(BAD_VALUES)) {
    it(`refuse a bad ${name} in one line that does not quote it`, () => {
      for (const value of values) {
        expect(refusalOf({ [name]: value }))
          .to.match(new RegExp(`^${name}: [^\\n]+\\.$`))
          .and.not.include(value)
          .and.not.include("hunter2");
      }
    });
  }

  it("all have a bad value tried here", () => {
    expect([...Object.keys(BAD_VALUES), ...TAKE_ANY_TEXT]).to.have.members(SETTING_NAMES);
  });

  it("say which account key is wrong", () => {
    expect(refusalOf({ TRUST_API_KEYS: "one:free,two" })).to.include("Entry 2");
  });

  it("refuse an account key that is also the admin's", () => {
    expect(refusalOf({ ADMIN_API_KEY: "same", TRUST_API_KEYS: "same:pro" })).to.match(
      /^TRUST_API_KEYS: .*ADMIN_API_KEY/,
    );
  });

  it("say why a missing one is needed", () => {
    expect(() => required(readSettings({}), "RPC_URL", "It names the chain.")).to.throw(
      SetupError,
      "RPC_URL: Not set. It names the chain.",
    );
    expect(required(readSettings({}), "START_BLOCK", "")).to.equal(0);
  });
});
