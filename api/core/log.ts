import { type DestinationStream, type Level, type Logger, pino } from "pino";
import { BaseError } from "viem";

export function createLogger(level: Level | "silent", destination?: DestinationStream): Logger {
  return pino({ level, serializers: { err: describeError } }, destination);
}

/** An error's gist. viem's full messages quote the RPC URL, which often holds a key, and pg's errors quote rows. */
export function errorSummary(error: unknown): string {
  if (error instanceof BaseError)
    return [error.shortMessage, error.details].filter(Boolean).join(" ").replace(/\s+/g, " ");
  if (error instanceof AggregateError) return errorSummary(error.errors[0]);
  return error instanceof Error ? error.message : String(error);
}

function describeError(error: unknown): object {
  const frames = error instanceof Error ? error.stack?.split("\n").filter((line) => /^\s+at /.test(line)) : undefined;
  return { message: errorSummary(error), stack: frames?.join("\n") };
}
