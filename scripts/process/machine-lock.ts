import { once } from "node:events";
import { rmSync } from "node:fs";
import { connect, createServer } from "node:net";
import { join } from "node:path";
import { sha256 } from "../../api/core/ids.ts";
import type { Lifetime } from "./lifetime.ts";

/** Takes a machine-wide lock, unless another process has it. It is a socket, so the system frees it after a crash. */
export async function tryLock(name: string, lifetime: Lifetime): Promise<boolean> {
  const id = `agent-trust-${sha256(name).slice(0, 24)}`;
  const path = process.platform === "linux" ? `\0${id}` : join("/tmp", id);
  const server = createServer((socket) => socket.destroy()).unref();
  try {
    if (process.platform !== "linux" && !(await answers(path))) rmSync(path, { force: true });
    await once(server.listen(path), "listening");
  } catch {
    return false;
  }
  lifetime.onStop(() => server.close());
  return true;
}

async function answers(path: string): Promise<boolean> {
  const socket = connect(path);
  try {
    await once(socket, "connect");
    return true;
  } catch {
    return false;
  } finally {
    socket.destroy();
  }
}
