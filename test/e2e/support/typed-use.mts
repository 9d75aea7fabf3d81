// Compiled against the packed SDK, and never run.
import { createClient } from "@agent-trust-registry/sdk";

const api = createClient({ url: "http://127.0.0.1" });
export const score: number = (await api.getScore({ query: { agentId: "a" } })).score;
export const dids: string[] = [];
for await (const agent of api.paginate("listChainAgents")) dids.push(agent.agentDid);

// @ts-expect-error The query is required.
await api.getScore();
// @ts-expect-error There is no such kind.
await api.recordEvent({ body: { agentId: "a", kind: "splendid", eventType: "b" } });
// @ts-expect-error It is no list.
api.paginate("getUsage");
