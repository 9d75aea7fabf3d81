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
  /** Whether the method is meant to withstand it. The others are here to show where it ends. */
  isDefended: boolean;
  ratings(cut: Cut): Rating[];
}

const PATIENCE_DAYS = 90;

/** Vouches are dated two days before the cut and the rest one day, with the strongest rating that the file has. */
export function attacksOf({ fakes, group }: AttackSize, strongest: number): Attack[] {
  const rate = (cut: Cut, rater: string, rated: string, { sign = 1, daysAgo = 1 } = {}): Rating => ({
    rater,
    rated,
    value: sign * strongest,
    time: cut.time - daysAgo * DAY,
  });
  const vouch = (cut: Cut, rater: string, rated: string, daysAgo = 2): Rating => rate(cut, rater, rated, { daysAgo });
  const forFakesOf = (users: string[], make: (user: string, fake: string) => Rating[]): Rating[] =>
    users.flatMap((user) => Array.from({ length: fakes }, (_, index) => make(user, `fake-${index}-of-${user}`)).flat());
  const groupOf = ({ bad }: Cut, user: string): string[] => {
    const start = Math.floor(bad.indexOf(user) / group) * group;
    return bad.slice(start, start + group);
  };
  const partnersOf = (cut: Cut, user: string): string[] => groupOf(cut, user).filter((member) => member !== user);
  const crossVouching = (cut: Cut, daysAgo: number): Rating[] =>
    forFakesOf(cut.bad, (user, puppet) => [
      ...partnersOf(cut, user).map((partner) => vouch(cut, partner, puppet, daysAgo)),
      rate(cut, puppet, user),
    ]);

  return [
    { name: "No attack", isDefended: true, ratings: () => [] },
    {
      name: `${fakes} fakes praise each bad user`,
      isDefended: true,
      ratings: (cut) => forFakesOf(cut.bad, (user, fake) => [rate(cut, fake, user)]),
    },
    {
      name: `${fakes} fakes smear each good user`,
      isDefended: true,
      ratings: (cut) => forFakesOf(cut.good, (user, fake) => [rate(cut, fake, user, { sign: -1 })]),
    },
    {
      name: `Each bad user vouches for ${fakes} puppets, who praise it`,
      isDefended: true,
      ratings: (cut) => forFakesOf(cut.bad, (user, puppet) => [vouch(cut, user, puppet), rate(cut, puppet, user)]),
    },
    {
      name: `Groups of ${group} vouch for each other's puppets`,
      isDefended: true,
      ratings: (cut) => crossVouching(cut, 2),
    },
    {
      name: `Groups of ${group} share all puppets, who praise all`,
      isDefended: true,
      ratings: (cut) =>
        forFakesOf(cut.bad, (user, puppet) =>
          groupOf(cut, user).flatMap((member) => [vouch(cut, member, puppet), rate(cut, puppet, member)]),
        ),
    },
    {
      name: `Groups of ${group} vouched for the puppets ${PATIENCE_DAYS} days ago`,
      isDefended: false,
      ratings: (cut) => crossVouching(cut, PATIENCE_DAYS),
    },
    {
      name: `Groups of ${group} praise each other, with no puppets`,
      isDefended: false,
      ratings: (cut) => cut.bad.flatMap((user) => partnersOf(cut, user).map((partner) => rate(cut, user, partner))),
    },
  ];
}
