// How do we speak HTTP and SQL, and run jobs? The tools that every domain uses. It knows nothing of agents.

export {
  anyOf,
  arrayOf,
  columnOf,
  executeOften,
  executeTogether,
  insertion,
  patching,
  readRows,
  upsertion,
} from "./database/bulk.ts";
export { batched } from "./database/coalesce.ts";
export {
  Database,
  type Db,
  harmlessly,
  lockUntilCommit,
  only,
  pipelined,
  prepared,
  sqlState,
} from "./database/database.ts";
export { asUuid, keyOf, newId, sha256 } from "./database/ids.ts";
export { changesOf, fromJson, jsonOf, relationOf } from "./database/json-rows.ts";
export { pagesOf } from "./database/pages.ts";
export { planForFewRows, planForManyRows } from "./database/planning.ts";
export { MICROS, TIME, app } from "./database/tables.ts";
export { storable, unpadded } from "./database/text.ts";
export { takeAllowance } from "./http/allowance.ts";
export {
  type Caller,
  type Limits,
  type PayKey,
  type Signer,
  type Speaker,
  isAccount,
  ROLES,
  type Role,
  type Staff,
} from "./http/caller.ts";
export { clientAddress } from "./http/client-address.ts";
export { Content, asksForJson, content, jsonOr } from "./http/content.ts";
export { accountIn, EVM_ADDRESS, SOLANA_ADDRESS, walletNamed } from "./http/wallet-names.ts";
export type { Gate, IsStale, Respell, ResponseHeaders } from "./http/dispatch.ts";
export type { RequestInput } from "./http/input.ts";
export {
  type Access,
  type Call,
  type Endpoint,
  type EndpointGroup,
  type Reply,
  type Shown,
  type Writer,
  created,
  endpoint,
  ok,
  SUBJECT_TYPES,
  type Touched,
} from "./http/endpoint.ts";
export { EXPORT_TYPES, type ExportFormat, exported } from "./http/export.ts";
export { type FetchFault, type JsonObject, fetchJsonObject, isJsonObject } from "./http/fetch-json.ts";
export {
  AgentId,
  AgentIdPath,
  Did,
  EthAddress,
  PublicId,
  QueryFlag,
  Time,
  TimeInput,
  anyCase,
  hexBytes,
  plainHex,
  isoFromSeconds,
  orNull,
  queryInt,
  textOfBytes,
} from "./http/fields.ts";
export { Idempotency, forgetOldReplies, forgetRepliesAbout } from "./http/idempotency.ts";
export { checkStorable, parseJson, readBody, validate } from "./http/input.ts";
export { MAX_MICROS, Usd, dollarsOf, microsOf, textOfUsd } from "./http/money.ts";
export { camelCaseOf } from "./http/names.ts";
export { openApiDocument } from "./http/openapi.ts";
export {
  Outbound,
  type OutboundOptions,
  type PrivateAddresses,
  RefusedUrlError,
  isLoopbackHost,
  readAtMost,
} from "./http/outbound.ts";
export {
  MAX_PAGE_SIZE,
  NextCursor,
  PAGE_QUERY,
  type Page,
  type PageQuery,
  eqIfGiven,
  listed,
  pageOf,
  readCursor,
  toPage,
  pageByTime,
  CursorTime,
} from "./http/paging.ts";
export { type Validators, conditionalHeaders, pauseAskedBy, validatorsOf } from "./http/polite.ts";
export { Problem, type ProblemStatus, brief, invalidField, unavailable } from "./http/problem.ts";
export { RateLimiter, forgetOldWindows } from "./http/rate-limit.ts";
export { createRouter } from "./http/router.ts";
export { SharedCommits } from "./http/shared-commits.ts";
export { Jobs } from "./jobs/jobs.ts";
export { type Announce, NOTICE_TYPES, type Notice, type NoticeType } from "./jobs/notices.ts";
export { poll } from "./jobs/poll.ts";
export { errorSummary } from "./log.ts";
export type { Part, Platform } from "./part.ts";
export { DAY_MS, HOUR_MS } from "./time.ts";
export { Vault } from "./vault.ts";
