import { readFileSync } from "node:fs";
import { parse } from "csv-parse/sync";
import { SetupError } from "../../settings/setup-error.ts";

export interface Rating {
  rater: string;
  rated: string;
  value: number;
  /** Unix seconds. */
  time: number;
}

/** Reads lines of rater, rated, rating and Unix time, and sorts them by time. A header is skipped. */
export function readRatings(file: string): Rating[] {
  let rows: string[][];
  try {
    rows = parse(readFileSync(file), { bom: true, skip_empty_lines: true, trim: true, relax_column_count: true });
  } catch (error) {
    throw new SetupError(`${file} cannot be read: ${(error as Error).message}`);
  }
  const ratings = rows.flatMap(([rater, rated, value, time], index) => {
    const rating = {
      rater: rater ?? "",
      rated: rated ?? "",
      value: parseFloat(value ?? ""),
      time: parseFloat(time ?? ""),
    };
    if (rating.rater && rating.rated && Number.isFinite(rating.value) && rating.time >= 0) return [rating];
    if (index === 0) return [];
    throw new SetupError(`${file}: Row ${index + 1} is not rater, rated, rating, Unix time.`);
  });
  if (ratings.length < 10) throw new SetupError(`${file} has too few ratings.`);
  return ratings.sort((a, b) => a.time - b.time);
}
