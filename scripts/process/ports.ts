import { once } from "node:events";
import { type AddressInfo, createServer } from "node:net";
import type { Lifetime } from "./lifetime.ts";
import { tryLock } from "./machine-lock.js";

export const LOOPBACK = "127.0.0.1";

/** The usual port if it is free, or else any. The lock keeps two stacks that start together from both choosing it. */
export async function choosePort(usual: number, lifetime: Lifetime): Promise<number> {
  for (let wanted = usual; ; wanted = 0) {
    const port = await probe(wanted);
    const unlock = port !== undefined && (await tryLock(`port ${port}`));
    if (!unlock) continue;
    lifetime.onStop(unlock);
    return port;
  }
}

async function probe(wanted: number): Promise<number | undefined> {
  const server = createServer();
  try {
    await once(server.listen(wanted, LOOPBACK), "listening");
  } catch (error) {
    if (wanted === 0) throw error;
    return undefined;
  }
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}
