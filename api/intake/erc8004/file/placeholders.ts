// Files are often made from a sample or a template, and published before each blank is filled in.

/** Anywhere in a URL. Braces that hold JSON, and brackets that hold an IPv6 address or an index, are no blanks. */
const BLANKS = [
  /\$?\{+[^{}"]{0,100}\}+/,
  /<[^<>]{1,100}>/,
  /(?<=[/=])(?:\$[A-Z_][A-Z\d_]+|%s|\*|\.{3}|…|undefined|TODO|TBD)(?=$|[/?&#])/,
  /(?<=\/):[a-z_]\w*(?=$|[/?#])|(?<=[/=])\[[a-z_.][\w.-]*\](?=$|[/?&#])/i,
  /\b(?:(?:YOUR|INSERT|REPLACE)_[A-Z_]+|PLACEHOLDER|placeholder(?=\.)|(?:AGENT|TOKEN)_ID(?!=))\b/,
  /\b(?:your[-_]?(?:agent|api|app|domain|endpoint|host|server|site|url)(?:[-_](?:id|key|name|url|domain|here))*|(?:change|replace)[-_]?me)(?=$|[/?&#:]|\.(?:com|org|net|example)\b)/i,
];
/** Kept for samples by RFC 2606. Its subdomains pass, since people try their agents out under them. */
const SAMPLE_HOST = /^(?:www\.)?example\.(?:com|net|org)$/;
const BRACKET_ESCAPE = /%(?:7[bd]|3[ce]|5[bd]|2[24])/gi;

/** The part of an endpoint that stands for something that was never filled in, if there is one. */
export function placeholderIn(endpoint: string): string | undefined {
  const text = endpoint.replace(BRACKET_ESCAPE, decodeURIComponent);
  const blank = BLANKS.map((pattern) => pattern.exec(text)?.[0]).find(Boolean);
  return blank ?? SAMPLE_HOST.exec(URL.parse(endpoint)?.hostname ?? "")?.[0];
}
