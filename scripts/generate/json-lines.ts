/** JSON that is broken into lines only down to `depth`, which keeps it small and its diffs readable. */
export function jsonLines(value: unknown, depth: number): string {
  return `${lines(JSON.parse(JSON.stringify(value)), depth)}\n`;
}

function lines(value: unknown, depth: number): string {
  if (depth === 0 || typeof value !== "object" || value === null || Object.keys(value).length === 0)
    return JSON.stringify(value);
  if (Array.isArray(value)) return `[\n${value.map((item) => lines(item, depth - 1)).join(",\n")}\n]`;
  const members = Object.entries(value).map(([key, item]) => `${JSON.stringify(key)}: ${lines(item, depth - 1)}`);
  return `{\n${members.join(",\n")}\n}`;
}
