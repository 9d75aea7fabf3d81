import { isDelegated, MATURITY_SECONDS, scoreAt, type Standing, troughTime } from "./score.ts";

/** The contract stores times in 40 bits. */
const END_OF_TIME = 2 ** 40 - 1;

/** The first second after `time` at which the score differs or a seat ends, with no write. Null if there is none. */
export function nextChangeAfter(standing: Standing, time: number): number | null {
  const seatEnd = Math.min(END_OF_TIME, ...standing.seats.map((seat) => seat.endsAt).filter((end) => end > time));
  // The score is monotonic between these times, so each stretch can be bisected.
  const turns = [standing.registeredAt + MATURITY_SECONDS];
  if (!isDelegated(standing)) turns.push(troughTime(standing), troughTime(standing) + 1);
  const stops = [...turns.filter((turn) => turn > time && turn < seatEnd).sort((a, b) => a - b), seatEnd - 1];

  const score = scoreAt(standing, time);
  let same = time;
  for (const stop of stops) {
    if (scoreAt(standing, stop) === score) {
      same = stop;
      continue;
    }
    let different = stop;
    while (different - same > 1) {
      const middle = Math.floor((same + different) / 2);
      if (scoreAt(standing, middle) === score) same = middle;
      else different = middle;
    }
    return different;
  }
  return seatEnd === END_OF_TIME ? null : seatEnd;
}
