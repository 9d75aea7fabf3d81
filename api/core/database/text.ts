/** PostgreSQL refuses NUL, and the half of a character that a cut can leave. */
export function storable(text: string, length?: number): string {
  return text.slice(0, length).replaceAll("\0", "\uFFFD").toWellFormed();
}

/** U+FFFD is what {@link storable} makes of NUL. */
const PADDING = /[\s\0\u200B\uFFFD]/;

/** Without what fills a field of fixed size, such as a bytes32 that was made a string. */
export function unpadded(text: string): string {
  // A pattern that is anchored at the end would take quadratic time.
  let [start, end] = [0, text.length];
  while (start < end && PADDING.test(text.charAt(start))) start++;
  while (start < end && PADDING.test(text.charAt(end - 1))) end--;
  return text.slice(start, end);
}
