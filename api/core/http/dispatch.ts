import type { Context, Env } from "hono";
import { stringify } from "safe-stable-stringify";
import { type Db, despiteCollisions } from "../database/database.ts";
import { keyOf, sha256 } from "../database/ids.ts";
import { type Caller, isAccount, type Speaker } from "./caller.ts";
import { type Call, type Endpoint, isWrite, type Reply } from "./endpoint.ts";
import { type Idempotency, IDEMPOTENCY_KEY } from "./idempotency.ts";
import { RequestInput } from "./input.ts";
import { invalidField, Problem } from "./problem.ts";
import type { SharedCommits } from "./shared-commits.ts";

export type ResponseHeaders = Record<string, string>;

/** Decides who gets in. The features supply it, so that this folder depends on none of them. */
export interface Gate {
  /** Finds the caller, or refuses. It may add to `headers`. */
  admit(
    c: Context,
    endpoint: Endpoint,
    input: RequestInput,
    headers: ResponseHeaders,
    now: Date,
  ): Promise<Speaker | undefined>;
  /** Where a request comes from, as far as proxies are trusted to say. */
  addressOf(c: Context): string;
  /** Counts a check that is about to be answered, or refuses it. */
  countCheck(caller: Caller, now: Date): Promise<void>;
  /** Records a privileged write, in its transaction. */
  audit(endpoint: Endpoint, call: Call, reply: Reply): Promise<void>;
  /** Told when a privileged write is committed, which may have changed keys or accounts. */
  adminActed(): void;
}

/** Whether an answer to this input may be behind the chain. A lesser doubt is added to its `warnings`. */
export type IsStale = (
  input: Pick<Call, "params" | "query" | "body"> & { warnings?: string[] | undefined },
  answer?: unknown,
) => Promise<boolean>;

/** Puts the ids that agents go by in place of their other names, where only the database can tell. */
export type Respell = (input: Pick<Call, "params" | "query" | "body">) => Promise<void>;

export interface Dispatch {
  db: Db;
  gate: Gate;
  idempotency: Idempotency;
  commits: SharedCommits;
  clock: () => Date;
  isStale: IsStale;
  respell?: Respell;
}

/** What an answer says beside its reply, even if that is a refusal. */
export interface Asides {
  headers: ResponseHeaders;
  warnings: string[];
}

const noCommit = (): Promise<never> => Promise.reject(new Error("This endpoint does not share commits"));

/** Takes one request through admission, validation and its handler. */
export async function dispatch(
  c: Context,
  endpoint: Endpoint,
  { headers, warnings }: Asides,
  via: Dispatch,
): Promise<Reply> {
  if (endpoint.guard) await endpoint.guard(c as Context<Env, string>, () => Promise.resolve());
  const now = via.clock();
  const input = new RequestInput(c, endpoint, warnings);
  const caller = withAuditedPowers(await via.gate.admit(c, endpoint, input, headers, now), endpoint);
  const parsed = await input.parsed();
  await via.respell?.(parsed);
  const { params, query, body } = parsed;
  const stale = await via.isStale({ params, query, body, warnings: endpoint.meter === "check" ? warnings : undefined });
  const call: Call = {
    caller,
    request: c.req.raw,
    address: () => via.gate.addressOf(c),
    params,
    query,
    body,
    db: via.db,
    now,
    stale,
    warnings,
    commit: noCommit,
  };

  if (isWrite(endpoint)) {
    // A stream cannot be compared with an earlier one, so its handler must take care of repeats.
    const key = endpoint.streams ? undefined : c.req.header("idempotency-key");
    return write(endpoint, call, key === undefined ? undefined : { key, owner: ownerOf(c, caller, via.gate) }, via);
  }

  const reply = await despiteCollisions(async () => endpoint.handle(call));
  if (endpoint.readsChain) {
    const answer = reply.body as { stale?: boolean };
    answer.stale = answer.stale || stale || (await via.isStale(parsed, answer));
  }
  // Counted last, so that a refused request uses no quota. A check changes nothing else, so no reply is stored.
  if (endpoint.meter && caller && isAccount(caller)) await via.gate.countCheck(caller, now);
  return reply;
}

/** So a route that forgets the audit log cannot give the admin more than any account has. */
function withAuditedPowers(caller: Speaker | undefined, endpoint: Endpoint): Speaker | undefined {
  const isUntraced = isWrite(endpoint) && !("touches" in endpoint);
  return isUntraced && caller && isAccount(caller) && caller.staff
    ? { ...caller, isAdmin: false, staff: undefined }
    : caller;
}

/** A stored reply may hold a secret, so with no caller it goes back only to the address that asked. */
function ownerOf(c: Context, caller: Speaker | undefined, gate: Gate): string {
  if (!caller) return keyOf(`address ${gate.addressOf(c)}`);
  return isAccount(caller) ? (caller.payKey?.lineId ?? caller.accountId) : keyOf(caller.agentId);
}

async function write(
  endpoint: Endpoint,
  call: Call,
  repeatable: { owner: string; key: string } | undefined,
  via: Dispatch,
): Promise<Reply> {
  if (repeatable && !IDEMPOTENCY_KEY.test(repeatable.key))
    throw invalidField("Idempotency-Key", "Use 1 to 255 printable ASCII characters");
  const input = [endpoint.operationId, call.params, call.query, call.body];
  const keyed = repeatable && {
    ...repeatable,
    // Of the parsed input, so that spacing, the order of fields and the prefix of the path make no difference.
    requestHash: sha256(stringify(input) ?? ""),
    formerHash: () => sha256(JSON.stringify(input)),
    about: (made: Reply) => endpoint.about?.(made),
  };
  const isAudited = "touches" in endpoint && call.caller && isAccount(call.caller) && call.caller.staff !== undefined;
  const act = async (db: Db): Promise<Reply> => {
    const reply = await endpoint.handle({ ...call, db });
    if (isAudited) await via.gate.audit(endpoint, { ...call, db }, reply);
    return reply;
  };
  let reply: Reply;
  try {
    if (endpoint.sharesCommits) {
      const account = call.caller && isAccount(call.caller) ? call.caller.accountId : undefined;
      const queue = account && `${endpoint.operationId} ${endpoint.sharesCommits === true ? account : ""}`;
      reply = await endpoint.handle({ ...call, commit: via.commits.for(queue, keyed) });
    } else if (keyed || isAudited) reply = await via.commits.for(undefined, keyed)(async (tx) => [await act(tx)], null);
    else reply = await act(via.db);
  } catch (error) {
    if (error instanceof Problem) await error.afterRollback?.(via.db);
    throw error;
  }
  if (isAudited) via.gate.adminActed();
  if (endpoint.afterCommit) return endpoint.afterCommit(reply, call);
  if (reply.status !== 202 || !endpoint.settle) return reply;

  const settled = await endpoint.settle(reply, call);
  return keyed && settled.status !== 202 ? via.idempotency.finish(keyed, settled) : settled;
}
