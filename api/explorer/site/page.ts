import type { z } from "@hono/zod-openapi";
import type { RegistryClient } from "../../../sdk/src/rest/client.ts";
import { type Call, type Caller, content, endpoint } from "../../core/index.ts";
import { type Audience, isIn } from "./audience.ts";
import { drawPage, type View } from "./layout.tsx";
import { asProblem, type MENU_GROUPS, requireAudience, type Served, type SiteOptions } from "./site.ts";
import type { Flash } from "./visit.ts";

export const HTML = content("text/html");

/** What the code of a page or a form works with. */
export interface Visiting<Who extends Audience, Params, Query> extends Pick<
  Call<"public", Params, Query>,
  "params" | "query" | "db" | "now" | "stale" | "request" | "address"
> {
  caller: Who extends "anyone" ? Caller | undefined : Caller;
  /** Calls the REST routes with the rights, limits and audit of the key that signed in. */
  api: RegistryClient;
  site: SiteOptions;
}

export interface Located<Who extends Audience, Params, Query> {
  operationId: string;
  path: string;
  summary: string;
  audience: Who;
  params?: z.ZodType<Params>;
  query?: z.ZodType<Query>;
}

interface PageDefinition<Who extends Audience, Params, Query> extends Located<Who, Params, Query> {
  /** Its place in the console's menu, which also marks the pages below its path. */
  menu?: { group: (typeof MENU_GROUPS)[number]; label: string; audience?: Audience };
  show: (visiting: Visiting<Who, Params, Query>) => Promise<View> | View;
}

export function page<Who extends Audience, Params, Query>(definition: PageDefinition<Who, Params, Query>): Served {
  const { audience, menu, show, ...located } = definition;
  return {
    menu: menu && { audience, ...menu, path: located.path },
    endpointOn: (site) =>
      endpoint({
        ...located,
        method: "get",
        access: "public",
        page: { audience },
        replies: { 200: HTML, ...(audience !== "anyone" && { 303: HTML }) } as { 200: typeof HTML; 303: typeof HTML },
        problems: audience === "anyone" ? [404] : [401, 402, 403, 404, 409],
        showProblem: site.showProblem,
        async handle(call) {
          const { request, params, now } = call;
          const here = filled(located.path, params) + new URL(request.url).search;
          const session = await site.sessionOf(request, now);
          const caller = session?.caller as Visiting<Who, Params, Query>["caller"];
          if (!session && !isIn(audience, undefined)) return site.askToSignIn(here);
          requireAudience(audience, caller);
          try {
            const view = await show({ ...call, caller, api: site.apiFor(session), site: site.options });
            // Taken last, so that a new secret is not lost with a page that fails, or to a HEAD.
            const isTold = session?.hasFlash && request.method === "GET";
            const flash = ((isTold && (await site.options.sessions.takeFlash(session))) || {}) as Flash;
            return {
              status: 200 as const,
              ...drawPage(site.options.address, { ...site.visitBy(caller), here, flash }, view),
            };
          } catch (error) {
            throw asProblem(error);
          }
        },
      }),
  };
}

function filled(path: string, params: unknown): string {
  return path.replace(/{(\w+)}/g, (_, name: string) =>
    encodeURIComponent((params as Record<string, string>)[name] ?? ""),
  );
}
