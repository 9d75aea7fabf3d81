import { VIEWS_SCHEMA } from "../../api/chain/reader/views.ts";
import { sessionSetUp } from "../../api/core/database/session.ts";
import type { IndexerSessions } from "../../indexer/database.ts";
import type { IndexerSettings } from "../../indexer/settings.ts";
import type { Child, Children } from "../process/children.ts";
import { envWithoutSettings, type Settings } from "../settings/settings.ts";
import type { Stage } from "./stage.ts";

/** On a large machine V8 would otherwise keep the heap that the start or a backfill needed. */
const HEAP_FLAG = "--heap-growing-percent=50";
/** What Ponder sets for itself stays. */
const SET_UP = {
  writer: sessionSetUp(["synchronous_commit", "idle_in_transaction_session_timeout"]),
  reader: sessionSetUp(["search_path", "default_transaction_read_only", "lock_timeout"]),
};

export interface PonderPlace {
  settings: Settings;
  databaseUrl: string;
  host: string;
  port: number;
  children: Children;
  logFile?: string;
  fewConnections?: boolean;
}

/** @param build The schema that it fills. */
export function startPonder(place: PonderPlace, stage: Stage, build: string, indexed: IndexerSettings): Child {
  const { settings, databaseUrl, host, port, children, logFile } = place;
  const sessions: IndexerSessions = { ...SET_UP, most: place.fewConnections ? 8 : 12 };
  const env = {
    ...envWithoutSettings(),
    DATABASE_URL: databaseUrl,
    INDEXER_SETTINGS: JSON.stringify(indexed),
    INDEXER_SESSIONS: JSON.stringify(sessions),
    PONDER_TELEMETRY_DISABLED: "1",
  };
  const schemas = ["--schema", build, "--views-schema", VIEWS_SCHEMA];
  const serving = ["--hostname", host, "--port", String(port)];
  const logging = ["--log-format", "json", "--log-level", settings.LOG_LEVEL];
  return children.start(process.execPath, [HEAP_FLAG, stage.ponder, "start", ...schemas, ...serving, ...logging], {
    cwd: stage.root,
    env,
    logFile,
  });
}
