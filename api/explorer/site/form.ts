import { z } from "@hono/zod-openapi";
import type { MiddlewareHandler } from "hono";
import { csrf } from "hono/csrf";
import { checkStorable, endpoint, Problem, readBody, validate } from "../../core/index.ts";
import { type Address, ownPath } from "./address.ts";
import type { Audience } from "./audience.ts";
import { HTML, type Located, type Visiting } from "./page.ts";
import { asProblem, requireAudience, type Served } from "./site.ts";
import type { Flash, Refused } from "./visit.ts";

export const FORM_TYPE = "application/x-www-form-urlencoded";
/** Hidden fields of every form: the page that it is on, and which of that page's forms it is. */
export const [FROM_FIELD, FORM_FIELD] = ["_from", "_form"];

// A form's schema only turns text into the route's types. What is allowed is for the route to say.

/** A checkbox. */
export const Ticked = z.literal("true").optional().transform(Boolean);
/** A number that is not money. Amounts stay text, which the API reads exactly. */
export const Figure = z
  .string()
  .regex(/^\s*-?(\d+\.?\d*|\.\d+)(e-?\d+)?\s*$/i, "Expected a number, such as 0.5")
  .transform(Number);

/** What a form that went well tells, and where it leads if not back to its own page. */
interface Done extends Pick<Flash, "secret"> {
  notice: string;
  to?: string;
}

interface FormDefinition<Who extends Audience, Params, Query, Fields extends z.ZodObject> extends Located<
  Who,
  Params,
  Query
> {
  /** A field that was left empty is undefined. Name each as the route does, so that its errors show beside it. */
  fields?: Fields;
  submit: (visiting: Visiting<Who, Params, Query> & { fields: z.output<Fields> }) => Promise<Done>;
}

/**
 * A form always answers with a redirect, even to an error, so that Back and Reload never post again. What it has to
 * tell waits in the session for the next page.
 */
export function form<Who extends Exclude<Audience, "anyone">, Params, Query, Fields extends z.ZodObject>(
  definition: FormDefinition<Who, Params, Query, Fields>,
): Served {
  const { audience, fields = z.object({}), submit, ...located } = definition;
  return {
    endpointOn: (site) =>
      endpoint({
        ...located,
        ...posted(site.options.address),
        page: { audience, fields },
        showProblem: site.showProblem,
        async handle(call) {
          const typed = await readForm(call.request);
          const from = ownPath(typed.get(FROM_FIELD));
          const session = await site.sessionOf(call.request, call.now);
          if (!session) return site.askToSignIn(from);
          const caller = session.caller;
          requireAudience(audience, caller);

          let told: Flash & { to?: string };
          try {
            const given = validate("form", fields, valuesOf(typed, fields)) as z.output<Fields>;
            told = await submit({ ...call, caller, fields: given, api: site.apiFor(session), site: site.options });
          } catch (error) {
            const problem = asProblem(error);
            if (!(problem instanceof Problem)) throw error;
            told = { refused: refusalOf(problem, typed, fields) };
          }
          const { to = from ?? site.homeOf(caller), ...flash } = told;
          await site.options.sessions.leaveFlash(session, flash);
          return site.redirect(to);
        },
      }),
  };
}

/** What the endpoints of all forms share. */
export function posted(address: Address): {
  method: "post";
  access: "public";
  streams: string[];
  guard: MiddlewareHandler;
  replies: { 303: typeof HTML };
  problems: (403 | 415)[];
} {
  const refuseOtherSites = csrf({ origin: (origin, c) => origin === address.originOf(c.req.raw) });
  const guard: MiddlewareHandler = async (c, next) => {
    // Hono checks only the types that a browser's form can have, so no other may get past.
    if (c.req.header("content-type")?.split(";")[0]?.trim().toLowerCase() !== FORM_TYPE)
      throw new Problem(415, "unsupported_media_type", `This address takes a form, as ${FORM_TYPE}.`);
    await refuseOtherSites(c, next).catch(() => {
      throw new Problem(403, "cross_site_request", "That form came from another site, so nothing was done.");
    });
  };
  return {
    method: "post",
    access: "public",
    streams: [FORM_TYPE],
    guard,
    replies: { 303: HTML },
    problems: [403, 415],
  };
}

export async function readForm(request: Request): Promise<URLSearchParams> {
  return new URLSearchParams(new TextDecoder().decode(await readBody(request)));
}

function valuesOf(typed: URLSearchParams, { shape }: z.ZodObject): Record<string, unknown> {
  const values = Object.entries(shape).flatMap(([name, schema]) => {
    // A browser sends each line break as two characters, and counts it as one.
    const given = typed.getAll(name).flatMap((value) => (value.trim() === "" ? [] : value.replaceAll("\r\n", "\n")));
    checkStorable(given.join(), [name], "form");
    return schema instanceof z.ZodArray ? [[name, given]] : given.slice(-1).map((value) => [name, value]);
  });
  return Object.fromEntries(values) as Record<string, unknown>;
}

function refusalOf({ message, extensions }: Problem, typed: URLSearchParams, { shape }: z.ZodObject): Refused {
  return {
    form: typed.get(FORM_FIELD) ?? "",
    typed: Object.fromEntries(Object.keys(shape).map((name) => [name, typed.getAll(name)])),
    errors: (extensions.errors as Refused["errors"] | undefined) ?? [{ message }],
  };
}
