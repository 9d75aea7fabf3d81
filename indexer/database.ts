import type { ClientBase, PoolConfig } from "pg";

/** From the command that starts Ponder. */
export interface IndexerSessions {
  /** How many connections its pools have together. */
  most: number;
  /** The statements that set up each kind. */
  writer: string;
  reader: string;
}

const sessions = JSON.parse(process.env.INDEXER_SESSIONS ?? "") as IndexerSessions;

// Ponder sends each pool's time limit as a start-up parameter, which a pooler refuses. The URL's empty one overrides it.
const url = new URL(process.env.DATABASE_URL ?? "");
url.searchParams.set("statement_timeout", "");

/** Ponder hands all of it to each of its pools, which call `onConnect` on their own options. */
const poolConfig = {
  max: sessions.most,
  onConnect(this: PoolConfig, client: ClientBase): Promise<unknown> {
    const setUp = this.application_name?.endsWith("_readonly") ? sessions.reader : sessions.writer;
    return client.query(`${setUp}; set statement_timeout = ${Number(this.statement_timeout ?? 0)}`);
  },
};

export const database = { kind: "postgres", connectionString: url.href, poolConfig } as const;
