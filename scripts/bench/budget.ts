export type Bound = { atLeast: number } | { atMost: number };

/** Prints one measure against its budget. A miss makes the exit code 1. */
export function report(name: string, value: number, bound: Bound, figures = ""): void {
  const [isMet, target] =
    "atLeast" in bound
      ? [value >= bound.atLeast, `>= ${bound.atLeast}`]
      : [value <= bound.atMost, `<= ${bound.atMost}`];
  console.log(
    `${name.padEnd(52)}${value.toFixed(value < 10 ? 2 : 0).padStart(6)}  ${target.padEnd(7)} ${isMet ? "ok    " : "MISSED"} ${figures}`,
  );
  if (!isMet) process.exitCode = 1;
}
