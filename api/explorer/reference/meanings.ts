// A name such as `agentId` stands in dozens of schemas, so its meaning is written once. A schema's own `describe` wins.
import { ACCOUNTS } from "./meanings/accounts.ts";
import { AGENTS } from "./meanings/agents.ts";
import { CHAIN } from "./meanings/chain.ts";
import { COMMON } from "./meanings/common.ts";
import { ERC8004 } from "./meanings/erc8004.ts";
import { GATEWAY } from "./meanings/gateway.ts";
import { PAYMENTS } from "./meanings/payments.ts";
import { TRUST } from "./meanings/trust.ts";

/** By a field's name, or where a name means several things by the ends of its paths, with spaces between them. */
const MEANINGS = new Map(
  [COMMON, ACCOUNTS, PAYMENTS, TRUST, AGENTS, GATEWAY, CHAIN, ERC8004]
    .flatMap((topic) => Object.entries<string>(topic))
    .flatMap(([paths, meaning]) => paths.split(" ").map((path) => [path, meaning] as const)),
);

/** @param path Starts with the name of a type or an operation. The longest end of it that has a meaning wins. */
export function meaningAt(path: string[]): string | undefined {
  return path.map((_, start) => MEANINGS.get(path.slice(start).join("."))).find(Boolean);
}
