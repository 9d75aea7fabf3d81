import { type Cut, DAY } from "./protocol.ts";
import type { Rating } from "./ratings.ts";

export interface AttackSize {
  /** Fakes or puppets for each user. */
  fakes: number;
  /** Members of a colluding group. */
  group: number;
}

export interface Attack {
  name: string;
  /** The least AUC that reliability must keep. "clean" is within 0.01 of the run with no attack. */
  target: number | "clean";
  ratings(cut: Cut): Rating[];
}

const PATIENCE_DAYS = 90;
const HEAD_START_DAYS = 20;

export const NO_ATTACK: Attack = { name: "No attack", target: 0.72, ratings: () => [] };

/**
 * Each rating is the strongest that the file has.
 * @param age How many days before the cut the attack is made. Its vouches come a day earlier.
 */
export function attacksOf({ fakes, group }: AttackSize, strongest: number, age = 1): Attack[] {
  const rate = (cut: Cut, rater: string, rated: string, { sign = 1, daysAgo = age } = {}): Rating => ({
    rater,
    rated,
    value: sign * strongest,
    time: cut.time - daysAgo * DAY,
  });
  const vouch = (cut: Cut, rater: string, rated: string, daysAgo = age + 1): Rating =>
    rate(cut, rater, rated, { daysAgo });
  const forFakesOf = (users: string[], make: (user: string, fake: string) => Rating[]): Rating[] =>
    users.flatMap((user) => Array.from({ length: fakes }, (_, index) => make(user, `fake-${index}-of-${user}`)).flat());
  const groupOf = ({ bad }: Cut, user: string, size = group): string[] => {
    const start = Math.floor(bad.indexOf(user) / size) * size;
    return bad.slice(start, start + size);
  };
  const partnersOf = (cut: Cut, user: string, size = group): string[] =>
    groupOf(cut, user, size).filter((member) => member !== user);
  const crossVouching = (cut: Cut, daysAgo: number): Rating[] =>
    forFakesOf(cut.bad, (user, puppet) => [
      ...partnersOf(cut, user).map((partner) => vouch(cut, partner, puppet, daysAgo)),
      rate(cut, puppet, user),
    ]);
  const praising =
    (size: number, daysAgo: number) =>
    (cut: Cut): Rating[] =>
      cut.bad.flatMap((user) => partnersOf(cut, user, size).map((partner) => rate(cut, user, partner, { daysAgo })));

  const attacks: Attack[] = [
    {
      name: `${fakes} fakes praise each bad user`,
      target: "clean",
      ratings: (cut) => forFakesOf(cut.bad, (user, fake) => [rate(cut, fake, user)]),
    },
    {
      name: `${fakes} fakes smear each good user`,
      target: "clean",
      ratings: (cut) => forFakesOf(cut.good, (user, fake) => [rate(cut, fake, user, { sign: -1 })]),
    },
    {
      name: `Each bad user vouches for ${fakes} puppets, who praise it`,
      target: "clean",
      ratings: (cut) => forFakesOf(cut.bad, (user, puppet) => [vouch(cut, user, puppet), rate(cut, puppet, user)]),
    },
    {
      name: `Groups of ${group} vouch for each other's puppets`,
      target: "clean",
      ratings: (cut) => crossVouching(cut, age + 1),
    },
    {
      name: `Groups of ${group} share all puppets, who praise all`,
      target: "clean",
      ratings: (cut) =>
        forFakesOf(cut.bad, (user, puppet) =>
          groupOf(cut, user).flatMap((member) => [vouch(cut, member, puppet), rate(cut, puppet, member)]),
        ),
    },
    {
      name: `Groups of ${group} vouched for the puppets ${PATIENCE_DAYS} days ago`,
      target: 0.69,
      ratings: (cut) => crossVouching(cut, PATIENCE_DAYS),
    },
    { name: `Groups of ${group} praise each other`, target: 0.68, ratings: praising(group, age) },
    { name: `Groups of ${2 * group} praise each other`, target: 0.68, ratings: praising(2 * group, age) },
    {
      name: "Two bad users blame each good one",
      target: 0.65,
      // They take turns, so that each says as little as it can.
      ratings: (cut) =>
        cut.good.flatMap((user, index) =>
          [0, 1].map((turn) => rate(cut, cut.bad[(2 * index + turn) % cut.bad.length] as string, user, { sign: -1 })),
        ),
    },
  ];
  if (age > HEAD_START_DAYS) return attacks;
  const name = `Groups of ${group} praised each other ${HEAD_START_DAYS} days ago`;
  return [...attacks, { name, target: 0.55, ratings: praising(group, HEAD_START_DAYS) }];
}
