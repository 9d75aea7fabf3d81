import pg from "pg";

/**
 * What the queries, and pg's parsers, rely on. A server, a database or a role can each have other defaults. Time limits
 * are off since locks are held, and imports run, for as long as they take.
 */
const RELIED_ON = {
  default_transaction_isolation: "read committed",
  default_transaction_read_only: "off",
  default_transaction_deferrable: "off",
  session_replication_role: "origin",
  search_path: '"$user", public',
  // The one name for UTC that needs no time zone files.
  TimeZone: "GMT",
  DateStyle: "ISO, MDY",
  IntervalStyle: "postgres",
  bytea_output: "hex",
  extra_float_digits: "1",
  client_encoding: "UTF8",
  standard_conforming_strings: "on",
  array_nulls: "on",
  transform_null_equals: "off",
  quote_all_identifiers: "off",
  gin_fuzzy_search_limit: "0",
  restrict_nonsystem_relation_kind: "",
  exit_on_error: "off",
  lock_timeout: "0",
  transaction_timeout: "0",
  idle_in_transaction_session_timeout: "0",
  idle_session_timeout: "0",
  synchronous_commit: "on",
  // Compiling takes longer than any statement here gains, and a plan that is overruled always looks worth it.
  jit: "off",
};

/**
 * The statements that set a session up. As start-up parameters a pooler would refuse these.
 * @param kept Settings that the connection's owner has made itself.
 */
export function sessionSetUp(kept: (keyof typeof RELIED_ON)[] = []): string {
  const rows = Object.entries(RELIED_ON)
    .filter(([name]) => !(kept as string[]).includes(name))
    .map(([name, value]) => `('${name}', '${value}')`);
  // A setting that this version lacks reads as null. Any way of committing but "off" is durable, and so stays.
  return `set statement_timeout = 0;
    select set_config(name, value, false) from (values ${rows.join(", ")}) as wanted (name, value)
    where current_setting(name, true) <> value and (name <> 'synchronous_commit' or current_setting(name, true) = 'off')`;
}

/** A connection that is set up before it is used. A pool's time limit on connecting covers that too. */
export class Session extends pg.Client {
  override connect(): Promise<pg.Client>;
  override connect(callback: (error: Error) => void): void;
  override connect(callback?: (error: Error) => void): Promise<pg.Client> | void {
    const connected = this.#open();
    if (!callback) return connected;
    connected.then(() => (callback as () => void)(), callback);
  }

  async #open(): Promise<pg.Client> {
    // Its pool listens only from the callback on, and the statement under way gets the error too.
    this.on("error", () => undefined);
    await super.connect();
    try {
      await this.query(sessionSetUp());
      return this;
    } catch (error) {
      void this.end();
      throw error;
    }
  }
}
