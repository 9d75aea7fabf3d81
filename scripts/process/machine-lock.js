import { createHash } from "node:crypto";
import { once } from "node:events";
import { rmSync } from "node:fs";
import { connect, createServer } from "node:net";
import { join } from "node:path";

/**
 * Takes a machine-wide lock. It is a socket, so the system frees it after a crash.
 * @param {string} name
 * @returns {Promise<(() => void) | undefined>} What frees it, or undefined if another process has it.
 */
export async function tryLock(name) {
  const id = `agent-trust-${createHash("sha256").update(name).digest("hex").slice(0, 24)}`;
  const path = process.platform === "linux" ? `\0${id}` : join("/tmp", id);
  const server = createServer((socket) => socket.destroy()).unref();
  try {
    if (process.platform !== "linux" && !(await answers(path))) rmSync(path, { force: true });
    await once(server.listen(path), "listening");
  } catch (error) {
    if (error.code !== "EADDRINUSE") throw error;
    return undefined;
  }
  return () => void server.close();
}

/**
 * @param {string} path
 * @returns {Promise<boolean>}
 */
async function answers(path) {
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
