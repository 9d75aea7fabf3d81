const isEverything = process.env.SLOW_TESTS === "1";

/** For what waits on a restart or a timeout, or drives a browser. `npm test` reports it as skipped. */
export const slowIt = isEverything ? it : it.skip;
export const slowDescribe = isEverything ? describe : describe.skip;

/** The size of a test that `npm test` runs small. */
export const sized = <Size>(quick: Size, full: Size) => (isEverything ? full : quick);
