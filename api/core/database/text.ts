/** PostgreSQL refuses NUL, and the half of a character that a cut can leave. */
export function storable(text: string, length?: number): string {
  return text.slice(0, length).replaceAll("\0", "\uFFFD").toWellFormed();
}
