import { isWeekday, monthNamed } from "./calendar-words.ts";

export const DATE_ORDERS = ["dmy", "mdy", "ymd"] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

/** What a date such as 01/02/2026 means in each order in which it exists. */
export type Readings = Map<DateOrder, Date>;

const ADVICE = "Use ISO 8601, such as 2026-01-31T12:00:00Z, or Unix seconds";
const UNIX_SECONDS = /^\d{9,11}(?:[.,]\d+)?$/;
/** Milliseconds, microseconds or nanoseconds since 2001. As seconds, they would be thousands of years ahead. */
const UNIX_FINER = /^(\d{13})(?:\d{3}|\d{6}|[.,]\d+)?$/;
const MAX_LENGTH = 120;

const DAY = String.raw`(?<day>\d\d?)(?:st|nd|rd|th|er)?`;
const MONTH = String.raw`(?<month>\p{L}{3,})`;
const GAP = String.raw`[-/., ]*(?:(?:of|de) )?`;
const YEAR = String.raw`(?<year>\d{4}|\d\d(?!:))`;
const DATES = [
  String.raw`(?<year>\d{4})(?<gap>[-/.] ?)(?<month>\d\d?)\k<gap>(?<day>\d\d?)`,
  String.raw`(?<year>\d{4})年(?<month>\d\d?)月(?<day>\d\d?)日`,
  String.raw`(?<year>(?:19|20)\d\d)(?<month>\d\d)(?<day>\d\d)(?=\d{6}|\D|$)`,
  String.raw`(?<first>\d\d?)(?<gap>[-/.] ?)(?<second>\d\d?)\k<gap>${YEAR}`,
  `${DAY}${GAP}${MONTH}${GAP}${YEAR}`,
  `${MONTH}${GAP}${DAY}[-/., ]+${YEAR}`,
  String.raw`(?<year>\d{4})${GAP}${MONTH}${GAP}${DAY}`,
].map((date) => new RegExp(`^${date}(?<rest>\\D.*|\\d{6}(?:\\D.*)?)?$`, "u"));

const TIME = String.raw`(?<hour>\d\d?)(?:(?<gap>[:.h]?)(?<minute>\d\d)(?:\k<gap>(?<second>\d\d)(?:[.,](?<fraction>\d+))?)?)?`;
const ZONE = String.raw`(?<zone>[a-z]{1,5})? ?(?:(?<sign>[+-])(?<hours>\d\d?):?(?<minutes>\d\d)?)?`;
const CLOCK = new RegExp(
  String.raw`^\.?(?:(?:t|[ ,:_]*(?:(?:at|um|à|-) )?)${TIME} ?(?:(?<half>[ap])\.? ?m\.?|uhr)?)? ?${ZONE}(?<name> ?[([].*[)\]]| [a-z]{3,5})?$`,
  "u",
);
/** In hours. CST, IST and BST are left out, since each names several zones. */
const ZONES = new Map(
  Object.entries({ z: 0, ut: 0, utc: 0, gmt: 0, cet: 1, cest: 2, est: -5, edt: -4, mdt: -6, pst: -8, pdt: -7, jst: 9 }),
);

interface Clock {
  sinceMidnightMs: number;
  offsetMs: number;
}

/** The time that a cell names, the times that it may name, or why it names none. With no offset it is UTC. */
export function readTime(cell: string): Date | Readings | string {
  if (UNIX_SECONDS.test(cell)) return new Date(Math.round(Number(cell.replace(",", ".")) * 1000));
  const milliseconds = UNIX_FINER.exec(cell)?.[1];
  if (milliseconds) return new Date(Number(milliseconds));

  const text = cell.length > MAX_LENGTH ? "" : tidy(cell);
  const date = dateIn(text) ?? dateIn(withoutWeekday(text));
  if (!date) return `${whyNot(cell)}. ${ADVICE}`;
  const clock = readClock(date.rest ?? "");
  if (typeof clock === "string") return clock;
  const { year = "", month = "", day = "", first, second = "" } = date;
  if (first === undefined) return timeOf(year, Number(month) || (monthNamed(month) ?? 0), day, clock);

  const times = {
    dmy: timeOf(year, Number(second), first, clock),
    mdy: timeOf(year, Number(first), second, clock),
    ymd: year.length === 2 && first.length === 2 ? timeOf(first, Number(second), year, clock) : "",
  };
  const readings: Readings = new Map();
  for (const order of DATE_ORDERS) if (typeof times[order] !== "string") readings.set(order, times[order]);
  return readings.size > 0 ? readings : times.dmy;
}

function tidy(cell: string): string {
  return (
    cell
      .normalize("NFKC")
      .toLowerCase()
      .replace(/\s+/g, " ")
      .replace(/[\u2010-\u2015\u2212]/g, "-")
      // Unix's `date` puts the year last.
      .replace(/^((?:[a-z]+ ){1,2}\d\d?) (\d\d?:.*) (\d{4})$/, "$1 $3 $2")
  );
}

function withoutWeekday(text: string): string {
  return text.replace(/^([\p{L}-]+)[., ]+/u, (whole, word: string) => (isWeekday(word) ? "" : whole));
}

function dateIn(text: string): Partial<Record<string, string>> | undefined {
  for (const pattern of DATES) {
    const parts = pattern.exec(text)?.groups;
    if (parts && (!/^\D/.test(parts.month ?? "") || monthNamed(parts.month ?? ""))) return parts;
  }
  return undefined;
}

function readClock(text: string): Clock | string {
  const parts: Partial<Record<string, string>> | undefined = CLOCK.exec(text)?.groups;
  if (!parts) return `is not a time. ${ADVICE}`;
  const number = (name: string): number => Number(parts[name] ?? 0);
  const { half, zone, sign, name, fraction = "0" } = parts;
  const zoneHours = ZONES.get(zone ?? "utc");
  // A zone's name beside an offset only repeats it.
  if (zoneHours === undefined || (sign ? zoneHours !== 0 : name !== undefined && zone === undefined))
    return "has a time zone that is not known, or may mean several. Give an offset, such as +01:00";
  const exists =
    (half ? number("hour") >= 1 && number("hour") <= 12 : number("hour") < 24) &&
    number("hours") < 24 &&
    ["minute", "second", "minutes"].every((part) => number(part) < 60);
  if (!exists) return "is not a time that exists";

  const hour = half ? (number("hour") % 12) + (half === "p" ? 12 : 0) : number("hour");
  const seconds = (hour * 60 + number("minute")) * 60 + number("second");
  return {
    sinceMidnightMs: seconds * 1000 + Math.floor(Number(`0.${fraction}`) * 1000),
    offsetMs: (zoneHours * 60 + (sign === "-" ? -1 : 1) * (number("hours") * 60 + number("minutes"))) * 60_000,
  };
}

function timeOf(yearDigits: string, month: number, day: string, clock: Clock): Date | string {
  const short = Number(yearDigits);
  const year = yearDigits.length === 2 ? short + (short < 70 ? 2000 : 1900) : short;
  const midnight = new Date(Date.UTC(year, month - 1, Number(day)));
  if (midnight.getUTCMonth() !== month - 1 || midnight.getUTCDate() !== Number(day)) return "is not a time that exists";
  const time = midnight.getTime() + clock.sinceMidnightMs - clock.offsetMs;
  return year < 1970 || time < 0 ? "is before 1970" : new Date(time);
}

function whyNot(text: string): string {
  if (/^[\d.,]+e\+?\d+$/i.test(text)) return "was rounded by a spreadsheet";
  return /^\d+([.,]\d+)?$/.test(text)
    ? "is ambiguous: it may be a spreadsheet's day number, or a time in an unknown unit"
    : "is not a time";
}
