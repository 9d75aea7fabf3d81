const READ_AHEAD_BYTES = 1 << 20;

/**
 * Passes an answer on as it streams, and tells whether its body came. It reads ahead, so that it can tell even if the
 * caller never reads. A body that the caller cancels has come, and so has a long one that only waits to be read.
 * @param tell Called once, and again with false if such a long one breaks off after all.
 */
export function watchBody(response: Response, tell: (hasCome: boolean) => void): Response {
  const reader = response.body?.getReader();
  if (!reader) {
    tell(true);
    return response;
  }
  let [isTold, isCancelled] = [false, false];
  function arrive(): void {
    if (!isTold) tell(true);
    isTold = true;
  }
  const source: UnderlyingDefaultSource<Uint8Array> = {
    async pull(controller) {
      const { done, value } = await reader.read().catch((error: unknown) => {
        tell(false);
        throw error;
      });
      if (isCancelled) return;
      if (done) controller.close();
      else controller.enqueue(value);
      if (done || Number(controller.desiredSize) <= 0) arrive();
    },
    cancel(reason) {
      isCancelled = true;
      arrive();
      reader.cancel(reason).catch(() => undefined);
    },
  };
  const body = new ReadableStream(source, { highWaterMark: READ_AHEAD_BYTES, size: (chunk) => chunk.byteLength });
  const { status, statusText, headers } = response;
  // The constructor refuses some status texts that a server can send.
  return Object.defineProperty(new Response(body, { status, headers }), "statusText", { value: statusText });
}
