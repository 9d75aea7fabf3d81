import { z } from "@hono/zod-openapi";
import { and, eq, gt } from "drizzle-orm";
import {
  asksForJson,
  DAY_MS,
  type Endpoint,
  endpoint,
  jsonOr,
  ok,
  Problem,
  sha256,
  type Shown,
} from "../../core/index.ts";
import { profile } from "../profiles/tables.ts";

const LINK_LIFE_MS = DAY_MS;
const NO_STORE = { "cache-control": "no-store" };
const LINK_INVALID = "This link was used, replaced or is over a day old. Ask for a new one.";

/** Makes a page. Its button, if it has one, posts to the page's own address. The explorer supplies this. */
export type ShowPrompt = (prompt: { title: string; text: string; button?: string }) => Shown;

export interface LinkNeeds {
  showPrompt: ShowPrompt;
  hasValidKey: (request: Request, now: Date) => Promise<boolean>;
}

/** Mail scanners open every link, so opening this one only shows a button. A program asks for JSON, or has a key. */
export function emailLinkRoutes({ showPrompt, hasValidKey }: LinkNeeds): Endpoint[] {
  const route = (method: "get" | "post", operationId: string, summary: string): Endpoint =>
    endpoint({
      operationId,
      method,
      path: "/email-verifications/{token}",
      summary,
      access: "public",
      params: z.object({ token: z.string().min(1).max(64) }),
      replies: { 200: jsonOr(z.object({ emailVerified: z.boolean() }), "text/html") },
      problems: [404],
      async handle({ db, params, request, now }) {
        const isLive = and(
          eq(profile.emailTokenHash, sha256(params.token)),
          gt(profile.emailRequestedAt, new Date(now.getTime() - LINK_LIFE_MS)),
        );
        const isJson = request.method !== "HEAD" && (asksForJson(request) || (await hasValidKey(request, now)));
        const verifies = method === "post" || isJson;
        const found = verifies
          ? (await db.update(profile).set({ emailVerifiedAt: now, emailTokenHash: null }).where(isLive)).rowCount
          : await db.$count(profile, isLive);
        if (found === 0) throw new Problem(404, "link_invalid", LINK_INVALID);
        if (isJson) return { ...ok({ emailVerified: true }), headers: NO_STORE };

        const prompt = verifies
          ? { title: "Your email is verified", text: "You can close this page." }
          : {
              title: "Verify your email",
              text: "Press the button only if you gave this address for your agent.",
              button: "Verify",
            };
        return { status: 200 as const, ...showPrompt(prompt) };
      },
      showProblem: (problem, request) =>
        request.headers.get("accept")?.includes("text/html")
          ? showPrompt({ title: "The email was not verified", text: problem.message })
          : undefined,
    });
  return [
    route(
      "get",
      "verifyEmail",
      "The link in the mail. It verifies only for a request that asks for JSON, or has a valid API key.",
    ),
    route("post", "confirmEmail", "The button on the link's page"),
  ];
}
