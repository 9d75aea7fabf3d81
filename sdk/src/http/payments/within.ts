/** Stops waiting for `work` after `ms`, or when the signal aborts. The work itself goes on. */
export async function within<Value>(work: Promise<Value>, ms: number, signal?: AbortSignal): Promise<Value> {
  let giveUp: (reason: Error) => void;
  const givenUp = new Promise<never>((_, reject) => (giveUp = reject));
  const timer = setTimeout(() => giveUp(new DOMException(`It took more than ${ms} ms`, "TimeoutError")), ms);
  const abort = (): void => giveUp(signal?.reason as Error);
  signal?.addEventListener("abort", abort);
  if (signal?.aborted) abort();
  try {
    return await Promise.race([givenUp, work]);
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener("abort", abort);
  }
}
