const MAGNITUDES = [
  5e-324,
  1e-320,
  2.2e-308,
  1e-200,
  2 ** 31,
  1e15 + 0.5,
  2 ** 53 - 1,
  2 ** 53,
  1e21,
  1e308,
  Number.MAX_VALUE,
];
/** JSON.stringify would write -0 as 0. */
const MINUS_ZERO = JSON.rawJSON("-0");
const KEY = "ffffffff-ffff-ffff-ffff-ffffffffffff";

/** Finite numbers that underflow, overflow or lose digits somewhere. */
export const EXTREME_NUMBERS = [MINUS_ZERO, ...MAGNITUDES.flatMap((magnitude) => [magnitude, -magnitude])];

export const asParsed = (number) => JSON.parse(JSON.stringify(number));

export const cursorOf = (key) => Buffer.from(JSON.stringify(key)).toString("base64url");

/** Cursors of each form that a list uses, with the number in each place that has one. */
export const cursorsHolding = (number) =>
  [
    number,
    [number, KEY],
    [number, 1, 0],
    [100, number, 0],
    [100, 1, number],
    [number, KEY, 0],
    [1000, KEY, number],
    [number, 1, KEY],
    [Date.UTC(2100, 0), number, KEY],
  ].map(cursorOf);
