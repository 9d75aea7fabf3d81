// What a start does about the chains that the database already knows.
import type { Logger } from "pino";
import { rereadChains } from "../../api/chain/erc8004/cursor.ts";
import { hasIndex } from "../../api/chain/reader/no-registry.ts";
import { Database } from "../../api/core/database/database.ts";
import { SetupError } from "../settings/setup-error.ts";

/** Its agents would go on being served from an index that nobody keeps up, and not be marked as stale. */
export async function refuseIndexedDatabase(url: string, log: Logger, setting: string): Promise<void> {
  const database = new Database(url, log);
  if (await hasIndex(database.db).finally(() => database.close()))
    throw new SetupError(
      `${setting}: It holds the index of a registry, so it cannot serve ERC-8004 alone. Run with that registry, or use another.`,
    );
}

export async function rereadErc8004(url: string, log: Logger): Promise<void> {
  const database = new Database(url, log);
  try {
    await database.migrate();
    await rereadChains(database.db);
  } finally {
    await database.close();
  }
}
