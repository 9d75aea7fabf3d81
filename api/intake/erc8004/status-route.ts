import { z } from "@hono/zod-openapi";
import { Erc8004Chain, type Erc8004Source, listErc8004Chains } from "../../chain/index.ts";
import { endpoint, type EndpointGroup, ok } from "../../core/index.ts";
import { blockOf, lastApplied } from "./follower.ts";
import type { TagScale } from "./tags.ts";

const Status = z.object({
  enabled: z.boolean(),
  chainId: z.int().nullable().describe("This and the next three are of the first chain"),
  identity: z.string().nullable(),
  reputation: z.string().nullable(),
  lastEventBlock: z.int().nullable().describe("The block of the newest log that has been applied"),
  chains: z.array(Erc8004Chain),
  tags: z.array(z.object({ tag: z.string(), worst: z.number(), best: z.number() })),
});

export function statusRoute(sources: Erc8004Source[], scales: TagScale[]): EndpointGroup {
  const status = endpoint({
    operationId: "getErc8004",
    method: "get",
    path: "/erc8004",
    summary: "Which registries are read, how far, and which tags are scored",
    access: "public",
    replies: { 200: Status },
    async handle({ db }) {
      const chains = await listErc8004Chains(db);
      // The list is the worker's, which may not have started yet.
      const set = sources[0]?.settings;
      const first = set ? { ...set.chain, identity: set.chain.registry, reputation: set.reputation } : chains[0];
      const last = first && (await lastApplied(db, first.chainId));
      return ok({
        enabled: sources.length + chains.length > 0,
        chainId: first?.chainId ?? null,
        identity: first?.identity ?? null,
        reputation: first?.reputation ?? null,
        lastEventBlock: last ? blockOf(last) : null,
        chains,
        tags: scales,
      });
    },
  });
  return { tag: "ERC-8004", endpoints: [status] };
}
