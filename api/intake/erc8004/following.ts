import { setTimeout as sleep } from "node:timers/promises";
import {
  Cursor,
  declareChains,
  Erc8004Feed,
  type Erc8004Settings,
  type Erc8004Source,
  FeedError,
  fromNodes,
} from "../../chain/index.ts";
import { Database, type Db, type Platform } from "../../core/index.ts";
import { Erc8004Follower } from "./follower.ts";
import type { Mirror } from "./mirror.ts";

const LEAST_PAUSE_MS = 250;
const LONGEST_RETRY_MS = 8000;

export interface FollowingOptions {
  databaseUrl: string;
  erc8004: Erc8004Source[];
  mirrorOf: (settings: Erc8004Settings) => Mirror;
}

/** Gives each chain a loop and a connection of its own, so that none waits for another's node, and no request does. */
export async function followChains(platform: Platform, options: FollowingOptions): Promise<void> {
  const { db, jobs, log, clock } = platform;
  await declareChains(db, options.erc8004);

  for (const [place, source] of options.erc8004.entries()) {
    const database = new Database(options.databaseUrl, log);
    jobs.beforeStop(() => database.close());
    let opened: { follower: Erc8004Follower; cursor: Cursor; chainId: number } | undefined;
    let failures = 0;

    async function open(signal: AbortSignal): Promise<NonNullable<typeof opened>> {
      const settings = source.settings ?? (await fromNodes(signal, () => source.check()));
      const [cursor, feed] = [new Cursor(settings, place), new Erc8004Feed(source, settings, platform, signal)];
      await cursor.declare(db);
      const follower = new Erc8004Follower({ feed, cursor, mirror: options.mirrorOf(settings), clock });
      return { follower, cursor, chainId: settings.chain.chainId };
    }

    const pauseMs = Math.max(LEAST_PAUSE_MS, source.settings?.chain.pollIntervalMs ?? 1000);
    jobs.loop("ERC-8004 follower", pauseMs, async (signal) => {
      const { follower, cursor, chainId } = (opened ??= await open(signal));
      async function catchUp(own: Db): Promise<void> {
        try {
          for (let isMore = true; isMore && !signal.aborted; failures = 0) isMore = await follower.step(own);
        } catch (error) {
          if (!(error instanceof FeedError)) throw error;
          await cursor.noteProblem(own, error.message);
          await sleep(Math.min(LONGEST_RETRY_MS, 100 * 2 ** failures++), undefined, { signal });
        }
      }
      await database.ifUnlocked(`erc8004 follower ${chainId}`, catchUp);
    });
  }
}
