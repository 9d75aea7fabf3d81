/** Remembers nonces. With more than one process, give them a shared one: Redis's `SET key 1 NX PXAT` is all it takes. */
export interface NonceStore {
  /** True the first time that it is asked about `key`. It may forget the key after `expiresAt`. */
  use(key: string, expiresAt: Date): boolean | Promise<boolean>;
}

const SWEEP_MS = 10_000;

export function memoryNonceStore(): NonceStore {
  const seen = new Map<string, number>();
  let sweptAt = 0;
  return {
    use(key, expiresAt) {
      const now = Date.now();
      if (now - sweptAt > SWEEP_MS) {
        // With a margin, for a request that was checked just before its signature expired.
        for (const [old, expiry] of seen) if (expiry < now - SWEEP_MS) seen.delete(old);
        sweptAt = now;
      }
      if (seen.has(key)) return false;
      seen.set(key, expiresAt.getTime());
      return true;
    },
  };
}
