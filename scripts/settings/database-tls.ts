import { resolve } from "node:path";
import { SetupError } from "./setup-error.ts";

const FILES = { PGSSLROOTCERT: "sslrootcert", PGSSLCERT: "sslcert", PGSSLKEY: "sslkey" };
/** As pg reads them: each mode that turns TLS on also verifies the server. */
const MODES: Record<string, string> = {
  prefer: "verify-full",
  require: "verify-full",
  "verify-ca": "verify-full",
  "verify-full": "verify-full",
  "no-verify": "no-verify",
};

/** Puts libpq's TLS variables into the URL. Ponder ignores them all, and pg all but the mode. What the URL says wins. */
export function withTlsFrom(env: NodeJS.ProcessEnv, databaseUrl: string): string {
  const url = new URL(databaseUrl);
  const options = url.searchParams;
  const given = env.PGSSLMODE?.trim() ?? "";
  if (!options.has("sslmode") && !options.has("ssl")) {
    const mode = MODES[given];
    if (mode) options.set("sslmode", mode);
    else if (!["", "disable", "allow"].includes(given))
      throw new SetupError(`PGSSLMODE: Expected disable, allow, ${Object.keys(MODES).join(", ")}.`);
  }
  if ((options.get("sslmode") ?? "disable") === "disable") return databaseUrl;
  for (const [variable, option] of Object.entries(FILES)) {
    const file = env[variable]?.trim();
    // The indexer runs in another folder.
    if (file && file !== "system" && !options.has(option)) options.set(option, resolve(file));
  }
  return url.href;
}
