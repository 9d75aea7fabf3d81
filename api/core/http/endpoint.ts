import type { z } from "@hono/zod-openapi";
import type { MiddlewareHandler } from "hono";
import type { Db } from "../database/database.ts";
import type { Caller, Signer, Speaker } from "./caller.ts";
import type { Content } from "./content.ts";
import type { Problem, ProblemStatus } from "./problem.ts";

interface CallerByAccess {
  public: undefined;
  key: Caller;
  reporter: Caller;
  admin: Caller;
  signature: Signer;
  /** A key, or else a signature. */
  speaker: Speaker;
}

export type Access = keyof CallerByAccess;
export type Replies = Partial<Record<200 | 201 | 202 | 303, z.ZodType>>;

export type Reply<Schemas extends Replies = Replies> = {
  [Status in keyof Schemas]-?: { status: Status; body: z.input<Schemas[Status]>; headers?: Record<string, string> };
}[keyof Schemas];

export interface Shown {
  body: Content;
  headers: Record<string, string>;
}

export interface Call<Who extends Access = Access, Params = unknown, Query = unknown, Body = unknown> {
  caller: CallerByAccess[Who];
  params: Params;
  query: Query;
  body: Body;
  /** Use no other connection: with an Idempotency-Key this is the transaction that also stores the reply. */
  db: Db;
  now: Date;
  /** Whether the index may be behind the chain. */
  stale: boolean;
  request: Request;
  /** Where the request comes from, as far as proxies are trusted to say. */
  address: () => string;
  /** Those that the answer will have. The handler may add to them. */
  warnings: string[];
  /** For an endpoint that `sharesCommits`. */
  commit: Commit;
}

export const SUBJECT_TYPES = [
  ...(["agent", "source", "evidence", "import", "void", "report", "dispute"] as const),
  ...(["account", "key", "staff", "webhook", "provider", "statement", "operator", "validator", "registry"] as const),
] as const;

/** The thing that a privileged write was about. */
export interface Touched {
  type: (typeof SUBJECT_TYPES)[number];
  /** Left out for the registry as a whole. */
  id?: string | undefined;
  /** The agent that it bears on, if it is not one itself. */
  agentId?: string | undefined;
  /** What came of it, if the input does not say. Never a secret. */
  result?: object;
}

/** Stores some writes that share a commit, and answers each. For one that it refuses, it must have stored nothing. */
export type Writer<Item, Answer = Reply> = (tx: Db, items: Item[]) => Promise<(Answer | Problem)[]>;

/** Gives the write's reply once that is committed, or the stored reply to its Idempotency-Key. */
export type Commit = <Item, Answer extends Reply>(writer: Writer<Item, Answer>, item: Item) => Promise<Answer>;

/** One operation. Its schemas validate the request, type the handler and make the OpenAPI document. */
export interface Endpoint<
  Who extends Access = Access,
  Params = unknown,
  Query = unknown,
  Body = unknown,
  Schemas extends Replies = Replies,
> {
  operationId: string;
  method: "get" | "post" | "put" | "patch" | "delete";
  /** In OpenAPI's form, without the version prefix. */
  path: string;
  summary: string;
  description?: string;
  access: Who;
  /** Which of the plan's rate limits and quotas applies. A write is counted by its handler, and any other check here. */
  meter?: "event" | "check";
  /** Its handler gets the pool as `db`, reads with it, and leaves all writing to `commit`. It is a write even as a check. */
  sharesCommits?: true | "across accounts";
  /** Whether a key that can only pay may call it. */
  isForPayKeys?: true;
  /** Whether a moderator may call it. Of the other routes that need a key, a moderator has only the checks by GET. */
  isForModerators?: true;
  /** It follows up on a check, so its rate limit grows with that of checks. */
  followsCheck?: true;
  /** It passes calls on to other routes, whose limits apply to them. */
  isRelay?: true;
  /** Its answer rests on the index, and so gets the field `stale`. The handler may set that for reasons of its own. */
  readsChain?: true;
  params?: z.ZodType<Params>;
  query?: z.ZodType<Query>;
  body?: z.ZodType<Body>;
  /** Further names for fields of the body, beyond their snake_case. */
  aliases?: Record<string, string>;
  /** In place of `body`: the media types of a body that the handler reads itself, as a stream. */
  streams?: string[];
  replies: Schemas;
  /** Beyond those that follow from the access rule and the input. */
  problems?: ProblemStatus[];
  handle(call: Call<Who, Params, Query, Body>): Promise<NoInfer<Reply<Schemas>>> | NoInfer<Reply<Schemas>>;
  /** For a page or a form: whom it is for, and the fields that its handler reads. Empty query values are left out. */
  page?: { audience: string; fields?: z.ZodType };
  /** Runs before all else, and refuses by throwing. */
  guard?: MiddlewareHandler;
  /** For a page: how a refusal looks, in place of a problem document. */
  showProblem?(problem: Problem, request: Request): Shown | undefined;
  /** For a signed request: the agent that its input names as the sender. */
  namesSigner?(input: { params: Params; body: Body }): string | undefined;
  /** Whose personal data the reply holds, so that erasure finds the copy kept for an Idempotency-Key. */
  about?(reply: NoInfer<Reply<Schemas>>): string;
  /**
   * What the audit log says of a write by staff. Every write that is for the admin or moderators must have it, and in
   * any other write that lacks it, the admin is an account like the rest.
   */
  touches?(reply: NoInfer<Reply<Schemas>>, call: Call<Who, Params, Query, Body>): Touched;
  /** For work that takes many transactions of its own. It must be safe to repeat, and its reply is the answer. */
  afterCommit?(reply: NoInfer<Reply<Schemas>>, call: Call<Who, Params, Query, Body>): Promise<NoInfer<Reply<Schemas>>>;
  /** Runs once a 202 is committed, and may wait a little for a better answer. A repeat of the request runs it too. */
  settle?(accepted: NoInfer<Reply<Schemas>>, call: Call<Who, Params, Query, Body>): Promise<NoInfer<Reply<Schemas>>>;
}

/** Endpoints that the reference shows under one heading. */
export interface EndpointGroup {
  tag: string;
  /** Left out by a group that adds to another's heading. */
  description?: string;
  /** Served at the root rather than under /v1. */
  unversioned?: boolean;
  endpoints: Endpoint[];
}

export function endpoint<Who extends Access, Params, Query, Body, Schemas extends Replies>(
  definition: Endpoint<Who, Params, Query, Body, Schemas>,
): Endpoint {
  return definition as unknown as Endpoint;
}

/** Whether it stores more than the count of a check, so that a repeat would matter. */
export function isWrite({ method, meter, sharesCommits }: Endpoint): boolean {
  return method !== "get" && (meter !== "check" || sharesCommits !== undefined);
}

/** Refuses an endpoint through which staff could write without a trace. */
export function requireAuditable(endpoint: Endpoint): void {
  const { operationId, method, access, isForModerators, sharesCommits } = endpoint;
  const isAudited = "touches" in endpoint;
  if (method !== "get" && (access === "admin" || access === "reporter" || isForModerators) && !isAudited)
    throw new Error(`${operationId} is a privileged write, and must say what it \`touches\``);
  if (isAudited && (sharesCommits || !isWrite(endpoint)))
    throw new Error(`${operationId} needs a transaction of its own for its audit row`);
}

export function ok<Body>(body: Body): { status: 200; body: Body } {
  return { status: 200, body };
}

export function created<Body>(body: Body): { status: 201; body: Body } {
  return { status: 201, body };
}
