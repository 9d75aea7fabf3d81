import { type Address, toHex } from "viem";
import { seededRandom } from "../random.ts";

/** Base, by a public count. */
const BASE = { agents: 60_000, feedbacks: 430_000, ofBusiestReviewer: 41_331, blocks: 5_000_000, reviewers: 12_000 };
const CLIENTS_OF_POPULAR = 62;
const RARE_TAGS = 570;
const WORDS = "trading audit research payments weather travel legal music storage oracle".split(" ");

export const POPULAR_AGENT = 1;
/** A flag like the others on the popular agent, but one that is scored. */
export const SCORED_FLAG = "reachable";

export type Happening =
  { token: number; owner: Address; uri: string } | { token: number; reviewer: Address; tag: string; value: number };

export interface Population {
  agents: number;
  feedbacks: number;
  ofBusiestReviewer: number;
  blocks: number;
  happenings: Happening[];
}

export const reviewerAt = (index: number): Address => toHex(0x1000_0000 + index, { size: 20 });
export const ownerOf = (token: number): Address => toHex(0x2000_0000 + (token >> 2), { size: 20 });
export const BUSIEST_REVIEWER: Address = reviewerAt(0);

/** @param site Where the agents' endpoints are, so that nothing is fetched from elsewhere. */
export function populate(scale: number, site: string): Population {
  const random = seededRandom();
  const below = (count: number): number => Math.floor(random() * count);
  const [agents, feedbacks, ofBusiestReviewer, blocks, reviewers] = Object.values(BASE).map((count) =>
    Math.ceil(count * scale),
  ) as [number, number, number, number, number];

  function feedback(isPopular: boolean, registered: number): Happening {
    if (isPopular) {
      const reviewer = reviewerAt(1 + below(CLIENTS_OF_POPULAR - 1));
      return { token: POPULAR_AGENT, reviewer, tag: "miner-vouch", value: 1 };
    }
    // A few agents, reviewers and tags get most of the rest.
    const [token, reviewer] = [Math.floor(random() ** 3 * registered), 100 + Math.floor(random() ** 2 * reviewers)];
    const draw = random();
    const common = draw < 0.07 ? "starred" : draw < 0.42 ? "trust" : draw < 0.7 ? "trustScore" : undefined;
    const tag = common ?? `tag-${Math.floor(random() ** 2 * RARE_TAGS)}`;
    const value = random() < 0.1 ? below(50) : 60 + below(41);
    return { token: token === POPULAR_AGENT ? 0 : token, reviewer: reviewerAt(reviewer), tag, value };
  }

  // Drawn without putting back, so that the counts are exact and each kind is spread over the whole chain.
  const onPopular = Math.round((feedbacks * 2) / 3);
  const left = { agents, busiest: ofBusiestReviewer, popular: onPopular - ofBusiestReviewer };
  const happenings: Happening[] = [];
  for (let total = agents + feedbacks; total > 0; total--) {
    const [draw, registered] = [below(total), agents - left.agents];
    if (draw < left.agents || registered <= POPULAR_AGENT) {
      left.agents--;
      happenings.push({ token: registered, owner: ownerOf(registered), uri: fileOf(registered, site) });
    } else if (draw < left.agents + left.busiest) {
      left.busiest--;
      happenings.push({ token: POPULAR_AGENT, reviewer: BUSIEST_REVIEWER, tag: SCORED_FLAG, value: 1 });
    } else {
      const isPopular = draw < left.agents + left.busiest + left.popular;
      if (isPopular) left.popular--;
      happenings.push(feedback(isPopular, registered));
    }
  }
  return { agents, feedbacks, ofBusiestReviewer, blocks, happenings };
}

/** Half of the agents have no file, and few of the rest have a service that a program can call. */
function fileOf(token: number, site: string): string {
  if (token % 2 === 0) return "";
  const names = ["web", ...(token % 10 === 1 ? ["MCP"] : []), ...(token % 14 === 1 ? ["A2A"] : [])];
  const file = {
    type: "https://eips.ethereum.org/EIPS/eip-8004#registration-v1",
    name: `Agent ${token}`,
    description: `Helps with ${WORDS[(token >> 1) % 10]} and ${WORDS[(token >> 4) % 10]}.`,
    services: token % 3 === 0 ? [] : names.map((name) => ({ name, endpoint: `${site}/agents/${token}/${name}` })),
    x402Support: token % 4 === 1,
    active: true,
  };
  return `data:application/json;base64,${Buffer.from(JSON.stringify(file)).toString("base64")}`;
}
