const ISO =
  /^(\d{4})([-/.])(\d\d?)\2(\d\d?)(?:(?:T|\s+)(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?)?\s*(?:Z|(?:UTC|GMT)?(?:([+-])(\d\d):?(\d\d)?)?)$/i;
const UNIX_SECONDS = /^\d{9,11}(?:[.,]\d+)?$/;
const ADVICE = "Use ISO 8601, such as 2026-01-31T12:00:00Z, or Unix seconds";

/** The time that a cell names, or why it names none. With no offset it is UTC. */
export function readTime(text: string): Date | string {
  if (UNIX_SECONDS.test(text)) return new Date(Math.round(Number(text.replace(",", ".")) * 1000));
  const match = ISO.exec(text);
  if (!match) return `${whyNot(text)}. ${ADVICE}`;

  const [year, , month, day, hour, minute, second] = match.slice(1).map((part) => Number(part ?? 0)) as [
    number,
    number,
    number,
    number,
    number,
    number,
    number,
  ];
  const [fraction = "0", sign, offsetHours = "0", offsetMinutes = "0"] = match.slice(8);
  const time = new Date(
    Date.UTC(year, month - 1, day, hour, minute, second, Math.floor(Number(`0.${fraction}`) * 1000)),
  );
  const exists =
    time.getUTCMonth() === month - 1 &&
    time.getUTCDate() === day &&
    minute < 60 &&
    second < 60 &&
    Number(offsetHours) < 24 &&
    Number(offsetMinutes) < 60;
  if (!exists) return "is not a time that exists";
  const utc = new Date(
    time.getTime() - (sign === "-" ? -1 : 1) * (Number(offsetHours) * 60 + Number(offsetMinutes)) * 60_000,
  );
  return year < 1970 || utc.getTime() < 0 ? "is before 1970" : utc;
}

function whyNot(text: string): string {
  if (/^\d\d?[-/.]\d\d?[-/.]\d{2,4}\b/.test(text)) return "is ambiguous: the day or the month may come first";
  if (/^\d{12,}$/.test(text)) return "is too large for Unix seconds, and may be milliseconds";
  if (/^[\d.,]+e\+?\d+$/i.test(text)) return "was rounded by a spreadsheet";
  return /^\d+([.,]\d+)?$/.test(text)
    ? "is ambiguous: it may be a spreadsheet's day number, or a date with no dashes"
    : "is not a time";
}
