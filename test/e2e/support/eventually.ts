import { setTimeout as sleep } from "node:timers/promises";

/** Only there so that a failure shows its own assertion, rather than mocha's timeout. */
const GIVE_UP_MS = 100_000;

/** Repeats `check` until it no longer throws. */
export async function eventually(check) {
  const deadline = Date.now() + GIVE_UP_MS;
  for (;;) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await sleep(50);
    }
  }
}
