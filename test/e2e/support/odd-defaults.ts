import { query } from "./database.ts";

/** Each differs from PostgreSQL's own, in a way that would break something. */
export const ODD_DEFAULTS = {
  default_transaction_isolation: "serializable",
  default_transaction_read_only: "on",
  default_transaction_deferrable: "on",
  session_replication_role: "replica",
  search_path: "elsewhere",
  TimeZone: "Pacific/Kiritimati",
  DateStyle: "SQL, DMY",
  IntervalStyle: "sql_standard",
  bytea_output: "escape",
  extra_float_digits: "-10",
  client_encoding: "LATIN1",
  standard_conforming_strings: "off",
  array_nulls: "off",
  transform_null_equals: "on",
  quote_all_identifiers: "on",
  gin_fuzzy_search_limit: "1",
  exit_on_error: "on",
  statement_timeout: "1s",
  lock_timeout: "1ms",
  idle_in_transaction_session_timeout: "1ms",
  idle_session_timeout: "1min",
  synchronous_commit: "off",
  jit: "on",
  default_text_search_config: "pg_catalog.german",
};

/** Makes a database with those defaults, and gives its URL. */
export async function oddDatabase(serverUrl, name = "odd", defaults = ODD_DEFAULTS) {
  await query(serverUrl, `create database ${name}`);
  const changes = Object.entries(defaults).map(([key, value]) => `alter database ${name} set ${key} = '${value}'`);
  await query(serverUrl, changes.join(";"));
  return new URL(name, serverUrl).href;
}
