// Stops the children of a process that was killed before it could stop them. Each line of input is the current list.
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { isRunning } from "./is-running.js";

const PATIENCE_MS = 20_000;

/** @type {number[]} */
let children = [];
for await (const line of createInterface({ input: process.stdin })) children = JSON.parse(line);

for (const pid of children.reverse()) {
  const deadline = Date.now() + PATIENCE_MS;
  if (isRunning(pid)) process.kill(pid, "SIGINT");
  while (isRunning(pid) && Date.now() < deadline) await sleep(50);
  if (isRunning(pid)) process.kill(pid, "SIGKILL");
}
