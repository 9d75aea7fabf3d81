import { z } from "@hono/zod-openapi";
import { getAgent } from "../../../sdk/src/read.ts";
import { requireOthersAgents } from "../../agents/index.ts";
import { awaitIndex, type RegistryCall, registryCall, type Relayed, type Relayer } from "../../chain/index.ts";
import { brief, Did, type Endpoint, type EndpointGroup, invalidField, Problem, textOfBytes } from "../../core/index.ts";
import { findRecordFacts } from "../records/record.ts";
import { AGENT, agentWrite, singular } from "./agent-write.ts";

const MAX_ACTIONS = 1000;
const MAX_AGENTS_PER_BATCH = 200;

export const Reason = textOfBytes(256).describe("At most 256 bytes. It goes on chain, for anyone to read.");

const Action = z.object({ agentDid: Did, success: z.boolean(), count: z.int().min(1).max(1_000_000).default(1) });

interface ActionBatch {
  agentDid: string;
  successes: number;
  failures: number;
}

function tally(actions: z.infer<typeof Action>[]): ActionBatch[] {
  const batches = new Map<string, ActionBatch>();
  for (const { agentDid, success, count } of actions) {
    const batch = batches.get(agentDid) ?? { agentDid, successes: 0, failures: 0 };
    batch[success ? "successes" : "failures"] += count;
    batches.set(agentDid, batch);
  }
  return [...batches.values()];
}

interface Report<Body> extends Pick<Endpoint, "operationId" | "path" | "summary"> {
  body: z.ZodType<Body>;
  write: (did: string, body: Body) => RegistryCall;
}

/** The relayer is a guardian too, so the contract would take its report on such a record as a guardian's mark. */
async function refuseDecommissioned({ chain }: Relayer, agentDid: string): Promise<void> {
  if ((await getAgent(chain.client, { registry: chain.settings.registry, agentDid }))?.state !== "decommissioned")
    return;
  throw new Problem(
    409,
    "agent_decommissioned",
    `${brief(agentDid)} is decommissioned. Only the admin can still mark its record.`,
  );
}

export function reporterRoutes(relayed: Relayed): EndpointGroup {
  const report = <Body>({ write, ...route }: Report<Body>): Endpoint =>
    relayed({
      ...agentWrite,
      ...route,
      access: "reporter",
      async plan({ db, caller, params, body }, relayer) {
        await requireOthersAgents(db, caller, [params.did]);
        if (!caller.isAdmin) await refuseDecommissioned(relayer, params.did);
        return { call: write(params.did, body) };
      },
    });

  return {
    tag: "Reporters",
    description:
      "How what agents do off chain reaches the chain. A reporter cannot report on its own agents, and only the admin reports a violation or a complaint on a decommissioned one.",
    endpoints: [
      relayed({
        operationId: "recordActions",
        method: "post",
        path: "/trust-registry/actions",
        summary: "Record a batch of actions in one transaction, all or none",
        description: `At most ${MAX_AGENTS_PER_BATCH} different agents.`,
        access: "reporter",
        body: z.object({ actions: z.array(Action).min(1).max(MAX_ACTIONS) }),
        agentIds: ({ body }) => body.actions.map(({ agentDid }) => agentDid),
        result: z.object({ recorded: z.int(), agents: z.int() }),
        read: ({ body: { actions } }) => ({
          recorded: actions.reduce((sum, { count }) => sum + count, 0),
          agents: tally(actions).length,
        }),
        async plan({ db, caller, body }) {
          const batches = tally(body.actions);
          if (batches.length > MAX_AGENTS_PER_BATCH) {
            throw invalidField(
              "actions",
              `At most ${MAX_AGENTS_PER_BATCH} different agents, not ${batches.length}. Split the batch.`,
            );
          }
          await requireOthersAgents(
            db,
            caller,
            batches.map(({ agentDid }) => agentDid),
          );
          return { call: registryCall("recordActions", batches) };
        },
      }),
      report({
        operationId: "recordVerification",
        path: `${AGENT}/verifications`,
        summary: "Record an identity check. A failed one costs 5 points.",
        body: z.object({ passed: z.boolean() }),
        write: (did, { passed }) => registryCall("recordVerification", did, passed),
      }),
      report({
        operationId: "reportScopeViolation",
        path: `${AGENT}/violations`,
        summary: "Report a scope violation, which costs 15 points",
        body: z.object({ reason: Reason }),
        write: (did, { reason }) => registryCall("reportScopeViolation", did, reason),
      }),
      report({
        operationId: "reportComplaint",
        path: `${AGENT}/complaints`,
        summary: "Report a complaint, which costs 5 points",
        body: z.object({ reason: Reason }),
        write: (did, { reason }) => registryCall("reportComplaint", did, reason),
      }),
      relayed({
        ...agentWrite,
        operationId: "reportDelegation",
        path: `${AGENT}/delegation-checks`,
        summary: "Report whether an agent's delegation is valid. Losing it costs 10 points.",
        description: "A check that says what the reporters said before sends nothing, and its `write` is null.",
        access: "reporter",
        body: z.object({ valid: z.boolean() }),
        async plan({ db, caller, params, body }, relayer) {
          await requireOthersAgents(db, caller, [params.did]);
          const facts = (await awaitIndex(db, relayer.chain)).caughtUp && (await findRecordFacts(db, params.did));
          if (facts && facts.agent.state !== "decommissioned" && facts.agent.revokedByReporter !== body.valid)
            return null;
          return singular(registryCall("reportDelegation", params.did, body.valid));
        },
      }),
    ],
  };
}
