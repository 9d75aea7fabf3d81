import { type RouteConfig, z } from "@hono/zod-openapi";

/** The body of a reply that is not JSON. */
export class Content {
  readonly type: string;
  readonly data: string | ReadableStream<Uint8Array>;

  constructor(type: string, data: string | ReadableStream<Uint8Array>) {
    this.type = type;
    this.data = data;
  }
}

const mediaTypes = new WeakMap<z.ZodType, string[]>();

/** Stands in an endpoint's `replies` for a {@link Content} of one of these types. */
export function content(...types: string[]): z.ZodType<Content, Content> {
  const schema = z.custom<Content>();
  mediaTypes.set(schema, types);
  return schema;
}

const alternatives = new WeakMap<z.ZodType, { json: z.ZodType; type: string }>();

type JsonOr<Schema extends z.ZodType> = z.ZodType<z.output<Schema> | Content, z.input<Schema> | Content>;

/** For a route that answers with JSON or with this other type, as its caller asks. */
export function jsonOr<Schema extends z.ZodType>(json: Schema, type: string): JsonOr<Schema> {
  const schema = z.custom() as JsonOr<Schema>;
  alternatives.set(schema, { json, type });
  return schema;
}

export function asksForJson({ headers }: Request): boolean {
  return /\bapplication\/([\w.-]+\+)?json\b(?!\s*;\s*q=0(\.0*)?\s*(,|$))/i.test(headers.get("accept") ?? "");
}

type Media = NonNullable<NonNullable<RouteConfig["request"]>["body"]>["content"];

export function mediaOf(schema: z.ZodType): Media {
  const either = alternatives.get(schema);
  if (either) return { "application/json": { schema: either.json }, [either.type]: { schema: z.string() } };
  const types = mediaTypes.get(schema);
  return types
    ? Object.fromEntries(types.map((type) => [type, { schema: z.string() }]))
    : { "application/json": { schema } };
}
