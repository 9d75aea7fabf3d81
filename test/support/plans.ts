// An API on a database of its own, whose statistics are never renewed and whose every plan is logged.
import { readFileSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { createLogger } from "../../api/core/log.ts";
import { createApp } from "../../api/wiring/index.ts";
import { erc8004Sources } from "../../scripts/chain/connect-erc8004.ts";
import { appConfig } from "../../scripts/settings/app-config.ts";
import { readSettings } from "../../scripts/settings/settings.ts";
import { query } from "../e2e/support/database.ts";
import { oddDatabase } from "../e2e/support/odd-defaults.ts";
import { ADMIN_KEY, stack } from "./stack.ts";

const LOGGING = {
  session_preload_libraries: "auto_explain",
  "auto_explain.log_analyze": "on",
  "auto_explain.log_timing": "off",
  "auto_explain.log_format": "json",
  "auto_explain.log_min_duration": "0",
};

const nodesOf = (node) => [node, ...(node.Plans ?? []).flatMap(nodesOf)];

/** The rows that a step of a plan looked at, over all the times that it ran. */
export const rowsSeenBy = (node) =>
  (node["Actual Rows"] + (node["Rows Removed by Filter"] ?? 0) + (node["Rows Removed by Join Filter"] ?? 0)) *
  node["Actual Loops"];

/** @param follows Whether a worker reads the stack's ERC-8004 registries. */
export async function startExplained(name: string, { follows = false } = {}) {
  const databaseUrl = await oddDatabase(stack.env.DATABASE_URL, name, LOGGING);
  const settings = readSettings(stack.env);
  const erc8004 = follows ? erc8004Sources(settings, { chainId: 31337, rpcUrl: stack.rpcUrl }) : [];
  const config = appConfig(settings, { databaseUrl, chain: undefined, erc8004, isLocal: true });
  const open = (working) => createApp(config, { working, log: createLogger("silent") });
  await (await open(false)).close();
  const tables = await query(databaseUrl, "select tablename from pg_tables where schemaname = 'app'");
  const freezing = tables.map(({ tablename }) => `alter table app.${tablename} set (autovacuum_enabled = off)`);
  await query(databaseUrl, freezing.join(";"));
  const app = await open(follows);
  const logFile = join(dirname(stack.logFile), "postgres.log");

  return {
    close: () => app.close(),
    analyze: () => query(databaseUrl, "analyze"),
    async call(method: string, path: string, body?: string, type = "application/json") {
      const headers = { "x-api-key": ADMIN_KEY, "content-type": type };
      const response = await app.router.request(path, { method, body, headers });
      return { status: response.status, body: await response.json() };
    },
    /** The statements that ran during `work`, each with the steps of its plan. */
    async plansOf(work: () => Promise<unknown>) {
      const start = statSync(logFile).size;
      await work();
      const logged = readFileSync(logFile).subarray(start).toString();
      return [...logged.matchAll(/plan:\n(\t\{\n[^]*?\n\t\})\n/g)].map(([, json]) => {
        const plan = JSON.parse(json);
        return { text: plan["Query Text"], nodes: nodesOf(plan.Plan) };
      });
    },
  };
}
