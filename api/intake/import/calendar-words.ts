const LANGUAGES = ["en-US", "en-GB", "de", "fr", "es", "pt", "it", "nl"];

/** The names, long and short, in lower case and with no final dot, of each of these dates' month or weekday. */
function namesOf(part: "month" | "weekday", dates: number[]): Map<string, number> {
  const names = new Map<string, number>();
  for (const language of LANGUAGES) {
    for (const length of ["long", "short"]) {
      const format = new Intl.DateTimeFormat(language, { [part]: length, timeZone: "UTC" });
      for (const [index, date] of dates.entries())
        names.set(format.format(date).toLowerCase().replace(/\.$/, ""), index + 1);
    }
  }
  return names;
}

// Made at first use, since most files need neither.
let months: Map<string, number> | undefined;
let weekdays: Map<string, number> | undefined;

/** From 1 to 12. */
export function monthNamed(word: string): number | undefined {
  months ??= namesOf(
    "month",
    Array.from({ length: 12 }, (_, month) => Date.UTC(2001, month)),
  );
  return months.get(word);
}

export function isWeekday(word: string): boolean {
  weekdays ??= namesOf(
    "weekday",
    Array.from({ length: 7 }, (_, day) => Date.UTC(2001, 0, day + 1)),
  );
  return weekdays.has(word);
}
