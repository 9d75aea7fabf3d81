import { execFileSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { refOf } from "../../../scripts/process/process-ref.js";

/** A process and all below it, parents first, each with its command line. */
export function processTree(root) {
  const all = existsSync("/proc/self") ? fromProc() : fromPs();
  const tree = all.filter(({ pid }) => pid === root);
  for (const member of tree) tree.push(...all.filter(({ parent }) => parent === member.pid));
  return tree.map((member) => ({ ...member, ...refOf(member.pid) })).filter(({ startedAt }) => startedAt);
}

// Small container images have no ps.
function fromProc() {
  return readdirSync("/proc")
    .filter((name) => /^\d+$/.test(name))
    .flatMap((name) => {
      try {
        const parent = Number(/^PPid:\s*(\d+)/m.exec(readFileSync(`/proc/${name}/status`, "utf8"))[1]);
        return {
          pid: Number(name),
          parent,
          command: readFileSync(`/proc/${name}/cmdline`, "utf8").replaceAll("\0", " "),
        };
      } catch {
        return [];
      }
    });
}

function fromPs() {
  const table = execFileSync("ps", ["-A", "-o", "pid=,ppid=,args="], { encoding: "utf8" });
  return [...table.matchAll(/^\s*(\d+)\s+(\d+) (.*)$/gm)].map(([, pid, parent, command]) => ({
    pid: Number(pid),
    parent: Number(parent),
    command,
  }));
}
