import { Lifetime } from "../process/lifetime.ts";
import { SetupError } from "../settings/setup-error.ts";

/** Runs a benchmark, and stops what it started however it ends. */
export async function runBenchmark(measure: (lifetime: Lifetime) => Promise<void>): Promise<void> {
  try {
    await Lifetime.run(async (lifetime) => {
      const measuring = measure(lifetime).then(() => lifetime.stop());
      await Promise.race([measuring, new Promise((resolve) => lifetime.signal.addEventListener("abort", resolve))]);
      measuring.catch(() => undefined);
    });
  } catch (error) {
    console.error(error instanceof SetupError ? error.message : error);
    process.exitCode = 1;
  }
  process.exit();
}
