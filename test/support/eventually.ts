import { setTimeout as sleep } from "node:timers/promises";

const GIVE_UP_MS = Number(process.env.GIVE_UP_MS ?? 100_000);

/** Tries `check` until it neither throws nor returns false, and gives its result. The limit only ends a hang. */
export async function eventually<Result>(check: () => Result | Promise<Result>): Promise<Result> {
  const deadline = Date.now() + GIVE_UP_MS;
  for (;;) {
    try {
      const result = await check();
      if (result === false) throw new Error(`Still false: ${check}`);
      return result;
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
    await sleep(50);
  }
}
