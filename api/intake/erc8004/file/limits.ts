/** Before and after decompression. */
export const MAX_FILE_BYTES = 256 * 1024;
/** For a whole download, redirects included. */
export const FETCH_TIMEOUT_MS = 8000;

/** Why there is no file to read. Its message is shown as a warning. */
export class UnreadableError extends Error {}

export function tooLarge(when = ""): UnreadableError {
  return new UnreadableError(`The file is too large: over ${MAX_FILE_BYTES / 1024} KB${when}`);
}

/** The server has said nothing about the file, which may still be there. */
export class UnavailableError extends UnreadableError {
  /** How long it asks to be left alone. */
  readonly pauseMs: number | undefined;

  constructor(message: string, pauseMs?: number) {
    super(message);
    this.pauseMs = pauseMs;
  }
}
