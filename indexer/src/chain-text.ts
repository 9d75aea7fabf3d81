/** Any bytes can be a string on chain. Decoding has replaced invalid UTF-8; this replaces NUL, which PostgreSQL refuses. */
export function storableText(text: string): string {
  return text.replaceAll("\0", "\uFFFD");
}
