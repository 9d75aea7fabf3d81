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

type Media = NonNullable<NonNullable<RouteConfig["request"]>["body"]>["content"];

export function mediaOf(schema: z.ZodType): Media {
  const types = mediaTypes.get(schema);
  return types
    ? Object.fromEntries(types.map((type) => [type, { schema: z.string() }]))
    : { "application/json": { schema } };
}
