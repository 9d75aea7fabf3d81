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

const alsoPages = new WeakMap<z.ZodType, z.ZodType>();

/** For a route that people open too: JSON for a caller that asks for it, and otherwise a page. */
export function jsonOrPage<Schema extends z.ZodType>(
  json: Schema,
): z.ZodType<z.output<Schema> | Content, z.input<Schema> | Content> {
  const schema = z.custom<z.output<Schema> | Content>() as z.ZodType<
    z.output<Schema> | Content,
    z.input<Schema> | Content
  >;
  alsoPages.set(schema, json);
  return schema;
}

export function asksForJson({ headers }: Request): boolean {
  return /\bapplication\/([\w.-]+\+)?json\b(?!\s*;\s*q=0(\.0*)?\s*(,|$))/i.test(headers.get("accept") ?? "");
}

type Media = NonNullable<NonNullable<RouteConfig["request"]>["body"]>["content"];

export function mediaOf(schema: z.ZodType): Media {
  const json = alsoPages.get(schema);
  if (json) return { "application/json": { schema: json }, "text/html": { schema: z.string() } };
  const types = mediaTypes.get(schema);
  return types
    ? Object.fromEntries(types.map((type) => [type, { schema: z.string() }]))
    : { "application/json": { schema } };
}
