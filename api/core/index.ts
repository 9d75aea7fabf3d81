// How do we speak HTTP and SQL, and run jobs? The tools that every domain uses. It knows nothing of agents.

export { arrayOf, executeOften, executeTogether, fromJson, insertion, relationOf, upsertion } from "./database/bulk.ts";
export { batched } from "./database/coalesce.ts";
export {
  Database,
  type Db,
  harmlessly,
  lockUntilCommit,
  oncePer,
  only,
  prepared,
  sqlState,
} from "./database/database.ts";
export { asUuid, keyOf, newId, sha256 } from "./database/ids.ts";
export { app, TIME } from "./database/tables.ts";
export { takeAllowance } from "./http/allowance.ts";
export { type Caller, isAccount, type Limits, type Signer, type Speaker } from "./http/caller.ts";
export { clientAddress } from "./http/client-address.ts";
export { asksForJson, content, Content, jsonOrPage } from "./http/content.ts";
export type { Gate, RequestInput, ResponseHeaders } from "./http/dispatch.ts";
export {
  type Access,
  type Call,
  created,
  endpoint,
  type Endpoint,
  type EndpointGroup,
  ok,
  type Reply,
  type Shown,
} from "./http/endpoint.ts";
export {
  AgentId,
  AgentIdPath,
  anyCase,
  Did,
  EthAddress,
  hexBytes,
  isoFromSeconds,
  orNull,
  PublicId,
  QueryFlag,
  queryInt,
  textOfBytes,
  Time,
  TimeInput,
} from "./http/fields.ts";
export { fetchJsonObject, isJsonObject, type JsonObject } from "./http/fetch-json.ts";
export { forgetOldReplies, forgetRepliesAbout, Idempotency } from "./http/idempotency.ts";
export { checkStorable, readBody } from "./http/input.ts";
export { openApiDocument } from "./http/openapi.ts";
export {
  isLoopbackHost,
  Outbound,
  type OutboundOptions,
  type PrivateAddresses,
  readAtMost,
  RefusedUrlError,
} from "./http/outbound.ts";
export { NextCursor, type Page, PAGE_QUERY, type PageQuery, readCursor, toPage } from "./http/paging.ts";
export { brief, invalidField, Problem, type ProblemStatus, unavailable } from "./http/problem.ts";
export { forgetOldWindows, RateLimiter } from "./http/rate-limit.ts";
export { createRouter } from "./http/router.ts";
export { Jobs } from "./jobs/jobs.ts";
export { type Announce, type Notice, NOTICE_TYPES, type NoticeType } from "./jobs/notices.ts";
export { poll } from "./jobs/poll.ts";
export { errorSummary } from "./log.ts";
export type { Part, Platform } from "./part.ts";
export { DAY_MS, HOUR_MS } from "./time.ts";
export { Vault } from "./vault.ts";
