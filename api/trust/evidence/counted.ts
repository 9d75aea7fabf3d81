// Evidence without weight is stored and can be asked for, but what is said of an agent rests on the rest alone.
import { type AgentTally, type Counted, type Kind, KINDS, type SourceTally, type WindowCounts } from "./tables.ts";

export const HISTORY_LENGTH = 10;

type Speaker = Pick<SourceTally, "sourceKey" | "count" | "lastAt"> & WindowCounts;

export function nothingCounted(): Counted {
  return { count: 0, positive: 0, neutral: 0, negative: 0, voices: [] };
}

/** Until a tally from an older release is renewed, it cannot tell what counts. */
export function isRenewed({ count, renewedCount }: Pick<AgentTally, "count" | "renewedCount">): boolean {
  return renewedCount === count;
}

export function countedOf(speakers: Speaker[]): Counted {
  const counted = nothingCounted();
  for (const said of speakers) {
    counted.count += said.count;
    for (const kind of KINDS) counted[kind] += said[kind];
    counted.voices.push([said.sourceKey, said.lastAt.getTime()]);
  }
  counted.voices = counted.voices.sort(([, a], [, b]) => b - a).slice(0, HISTORY_LENGTH);
  return counted;
}

export function withSpeaker(counted: Counted, said: Speaker): Counted {
  const voices = [...counted.voices, [said.sourceKey, said.lastAt.getTime()] satisfies Counted["voices"][number]];
  return { ...added(counted, said, 1), voices: voices.sort(([, a], [, b]) => b - a).slice(0, HISTORY_LENGTH) };
}

export function withoutSpeaker(counted: Counted, said: Speaker): Counted {
  return { ...added(counted, said, -1), voices: counted.voices.filter(([key]) => key !== said.sourceKey) };
}

function added(counted: Counted, said: Speaker, sign: 1 | -1): Omit<Counted, "voices"> {
  // Between a change of weight and the rescoring that follows it, more can be taken out than was put in.
  const of = (name: Kind | "count"): number => Math.max(0, counted[name] + sign * said[name]);
  return { count: of("count"), positive: of("positive"), neutral: of("neutral"), negative: of("negative") };
}
