import { exportOf } from "../support/checkout.ts";
import { eachMember, gone, missingFrom } from "../support/contains.ts";

const ADDRESS = `0x${"1".repeat(40)}`;
/** Some settings are refused without this one. */
const BASE = { ERC8004_IDENTITY: ADDRESS };

/** Each setting is tried with each of these. The numbers are the ends of the ranges in docs/operations/settings.md. */
const SAMPLES = [
  ...[0, 1, 10, 20, 100, 500, 2000, 60_000, 65_535, 1e7, 1e9, 2 ** 33].map(String),
  ...["true", "false", "debug", "info", "WARN", "error", "silent"],
  ...["http", "https", "smtp", "smtps", "postgres", "postgresql"].map((scheme) => `${scheme}://example.com`),
  ...[ADDRESS, `0x${"1".repeat(64)}`, "1".repeat(64), "a".repeat(32)],
  ...["me@example.com", "a:free,b:starter,c:PRO", "uptime=90..100,starred=off"],
];

/** Each setting's default, and the samples that it takes. */
export async function settingsSurface(checkout: string) {
  const readSettings = await exportOf(checkout, "readSettings");
  const defaults = readSettings({});
  function takes(name, value) {
    try {
      return Boolean(readSettings({ ...BASE, [name]: value }));
    } catch {
      return false;
    }
  }
  const describe = (name) => ({
    default: typeof defaults[name] === "string" ? defaults[name].replace(process.cwd(), ".") : defaults[name],
    takes: SAMPLES.filter((value) => takes(name, value)),
  });
  const names = await exportOf(checkout, "SETTING_NAMES");
  return { settings: Object.fromEntries(names.map((name) => [name, describe(name)])) };
}

export function settingsBreaks(released, now): string[] {
  return eachMember("setting", released.settings, now.settings, (was, is, at) => [
    ...("default" in was ? missingFrom(is.default, was.default, { path: `${at} default`, listsMayGrow: true }) : []),
    ...gone(`${at} value`, was.takes, is.takes),
  ]);
}
