import type { components, operations } from "./openapi.generated.ts";

export type OperationId = keyof operations;
/** The named schemas of the OpenAPI document, as in `Schemas["Agent"]`. */
export type Schemas = components["schemas"];

export interface CallOptions {
  signal?: AbortSignal;
  /** For a write. One is made for each call if left out. */
  idempotencyKey?: string;
}

/** A route that takes several types takes a file, which is sent as it is even if it is JSON. */
type BodyOf<Operation> = Operation extends { requestBody: { content: infer Content } }
  ? keyof Content extends "application/json"
    ? object extends Content[keyof Content]
      ? { body?: Content[keyof Content] }
      : { body: Content[keyof Content] }
    : { body: BodyInit; contentType: keyof Content }
  : { body?: never };

export type Input<Id extends OperationId> = Pick<operations[Id]["parameters"], "path" | "query"> &
  BodyOf<operations[Id]> &
  CallOptions;

type ReadOf<Reply> = Reply extends { content: infer Content }
  ? Content extends { "application/json": infer Json }
    ? Json
    : Response
  : never;

/** The parsed JSON of any successful answer, or the `Response` itself for what is not JSON. */
export type Output<Id extends OperationId> = ReadOf<
  operations[Id]["responses"][keyof operations[Id]["responses"] & (200 | 201 | 202)]
>;

export type Arguments<Id extends OperationId> = object extends Input<Id> ? [input?: Input<Id>] : [input: Input<Id>];

export type ListId = {
  [Id in OperationId]: Output<Id> extends { nextCursor: string | null } ? Id : never;
}[OperationId];

export type ItemOf<Id extends ListId> = {
  [Field in keyof Output<Id>]: Output<Id>[Field] extends (infer Item)[] ? Item : never;
}[keyof Output<Id>];

export interface Route {
  method: string;
  path: string;
  /** `keyed` can be repeated under an idempotency key, and `unsafe` only if it was surely not taken up. */
  repeat: "safe" | "keyed" | "unsafe";
  hasJsonBody?: true;
  isRaw?: true;
}
