// Stops the children of a process that was killed before it could stop them. Each line of input is the current list.
import { createInterface } from "node:readline";
import { stopProcess } from "./process-ref.js";

/** @type {import("./process-ref.js").ProcessRef[]} */
let children = [];
for await (const line of createInterface({ input: process.stdin })) children = JSON.parse(line);

for (const child of children.reverse()) await stopProcess(child, process.argv[2]);
