import { z } from "@hono/zod-openapi";
import { type Call, type Endpoint, orNull, poll, Problem, type Reply, type Touched } from "../../core/index.ts";
import type { Relayer, WritePlan } from "./relayer.ts";
import { findWrite, showWrite, Write } from "./write-status.ts";

const Accepted = z.object({ write: Write, url: z.string() }).openapi("AcceptedWrite");

type Keyed = "key" | "reporter" | "admin";

interface RelayedEndpoint<Who extends Keyed, Params, Body, Result extends z.ZodObject> extends Pick<
  Endpoint<Who, Params, unknown, Body>,
  "operationId" | "method" | "path" | "summary" | "description" | "access" | "params" | "body"
> {
  status?: 200 | 201;
  /** The agents that the write is about, which count toward the plan's `maxAgents`. */
  agentIds?(call: Call<Who, Params, unknown, Body>): string[];
  /** For the audit log, if it has no `agentIds`. */
  subject?(call: Call<Who, Params, unknown, Body>): Pick<Touched, "type" | "id">;
  /** Checks the caller's right and says what to send. Null if the chain already says so. */
  plan(call: Call<Who, Params, unknown, Body>, relayer: Relayer): Promise<WritePlan | null> | WritePlan;
  /** May add to the reason why the contract would refuse. */
  explain?(refusal: Problem, call: Call<Who, Params, unknown, Body>, relayer: Relayer): Promise<Problem>;
  result: Result;
  /** Reads the result, once the write is in the index. */
  read(call: Call<Who, Params, unknown, Body>): Promise<z.input<Result>> | z.input<Result>;
}

export interface RelayOptions {
  /** Undefined if this server has no relayer key. */
  relayer: Relayer | undefined;
  /** How long a request waits for its write to reach the index. */
  waitMs: number;
}

export type Relayed = <Who extends Keyed, Params, Body, Result extends z.ZodObject>(
  definition: RelayedEndpoint<Who, Params, Body, Result>,
) => Endpoint;

/** Gives the function that makes endpoints which write to the chain. */
export function relayedEndpoints({ relayer, waitMs }: RelayOptions): Relayed {
  return (typed) => {
    const definition = typed as unknown as RelayedEndpoint<Keyed, unknown, unknown, z.ZodObject>;
    const { status = 200 } = definition;

    const endpoint: Endpoint<Keyed> = {
      ...definition,
      replies: { [status]: definition.result.extend({ write: orNull(Write) }), 202: Accepted },
      meter: "event",
      problems: [403, 404, 501],
      touches: ({ body }, call) => ({
        ...(definition.subject?.(call) ?? subjectAmong(definition.agentIds?.(call) ?? [])),
        result: { writeId: (body as { write: Write | null }).write?.id },
      }),

      async handle(call) {
        if (!relayer)
          throw new Problem(
            501,
            "relayer_not_configured",
            "This server has no RELAYER_PRIVATE_KEY. Call the contract yourself.",
          );
        const plan = await definition.plan(call, relayer);
        if (!plan) return { status, body: { ...(await definition.read(call)), write: null } };
        try {
          const payer = { caller: call.caller, agentIds: definition.agentIds?.(call) ?? [], now: call.now };
          return accepted(showWrite(await relayer.accept(call.db, plan, payer), false));
        } catch (error) {
          throw error instanceof Problem && definition.explain ? await definition.explain(error, call, relayer) : error;
        }
      },

      async settle(reply, call) {
        const { id } = (reply.body as z.infer<typeof Accepted>).write;
        const isOver = (write?: Write): boolean => write?.status === "indexed" || write?.status === "failed";
        // The write is stored and will be sent, so a failure to look at it must not read as a failure of the write.
        const found = await poll(
          () => findWrite(call.db, id),
          (found) => isOver(found?.write),
          waitMs,
        ).catch(() => undefined);
        if (!found) return reply;

        const {
          write,
          row: { failure },
        } = found;
        if (failure) throw new Problem(failure.status, failure.code, failure.detail, { extensions: { write } });
        const result =
          write.status === "indexed" && (await Promise.resolve(definition.read(call)).catch(() => undefined));
        return result ? { status, body: { ...result, write } } : accepted(write);
      },
    };
    return endpoint;
  };
}

function subjectAmong(agentIds: string[]): Touched {
  return new Set(agentIds).size === 1 ? { type: "agent", id: agentIds[0] } : { type: "registry" };
}

function accepted(write: Write): Reply {
  const url = `/v1/writes/${write.id}`;
  return { status: 202, body: { write, url }, headers: { location: url } };
}
