/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import { z } from "@hono/zod-openapi";
import type { FC } from "hono/jsx";
import type { Session, Started } from "../../accounts/index.ts";
import { endpoint } from "../../core/index.ts";
import { ownPath, pathWith, tokenIn } from "../site/address.ts";
import { posted, readForm } from "../site/form.ts";
import { HTML } from "../site/page.ts";
import { takingKeyFromPrograms } from "../site/released-forms.ts";
import { type Redirect, type Served, SIGN_IN_PATH, type Site } from "../site/site.ts";

export const LINK_PATH = "/account/link";

const REFUSALS = {
  unknown_key: "That key is not known, or has been revoked.",
  pay_key: "That key can only pay, so it cannot sign in. Use the account's own key.",
  used_link: "That link has been used, or is too old. Sign in with a key, or start the server again for a new link.",
};

export const SignInQuery = z.object({
  next: z.string().max(8192).optional().describe("The page to open once signed in"),
  refused: z
    .enum(Object.keys(REFUSALS) as (keyof typeof REFUSALS)[])
    .optional()
    .describe("Why the last try failed"),
});

export const SignIn: FC<z.infer<typeof SignInQuery>> = ({ next, refused }) => (
  <section class="card sign-in">
    <h1>Sign in</h1>
    <p class="lead">Review payments, answer for your agents, or work the registry's inbox.</p>
    {refused && (
      <p class="callout bad" role="alert">
        {REFUSALS[refused]}
      </p>
    )}
    <form class="form" method="post" action={SIGN_IN_PATH}>
      <input type="hidden" name="next" value={ownPath(next) ?? ""} />
      <div class="field">
        <label for="key">API key</label>
        <input id="key" type="password" name="key" autocomplete="current-password" required autofocus />
      </div>
      <button>Sign in</button>
    </form>
    <p class="note">
      The key is not stored. You stay signed in for 12 hours, or until you sign out or the key is revoked. The
      registry's admin gives out keys.
    </p>
  </section>
);

/** An account that owns agents and has never paid would find the first page of its menu empty. */
async function homeOf(site: Site, session: Session): Promise<string> {
  const [api, query] = [site.apiFor(session), { limit: 1 }];
  const isOnlyOwner = async (): Promise<boolean> =>
    (await api.listPayments({ query })).payments.length === 0 && (await api.listOwnAgents({ query })).agents.length > 0;
  // An account that is over its rate limit must still be able to sign in.
  const isOwner = !session.caller.staff && (await isOnlyOwner().catch(() => false));
  return site.homeOf(session.caller, isOwner ? "Agents" : undefined);
}

async function enter(site: Site, request: Request, started: Started, next: string | undefined): Promise<Redirect> {
  const { sessions, address } = site.options;
  if ("refusal" in started) return site.redirect(pathWith(SIGN_IN_PATH, { refused: started.refusal, next }));
  const earlier = tokenIn(request);
  if (earlier) await sessions.end(earlier);
  return site.redirect(next ?? (await homeOf(site, started.session)), {
    "set-cookie": address.cookie(request, started.token),
  });
}

export const signInForms: Served[] = [
  takingKeyFromPrograms({
    endpointOn: (site) =>
      endpoint({
        ...posted(site.options.address),
        operationId: "showAccount",
        path: SIGN_IN_PATH,
        summary: "Signs in with the form's `key`",
        page: { audience: "anyone" },
        showProblem: site.showProblem,
        async handle({ request, now }) {
          const typed = await readForm(request);
          const started = await site.options.sessions.start(typed.get("key")?.trim() ?? "", now);
          return enter(site, request, started, ownPath(typed.get("next")));
        },
      }),
  }),
  {
    endpointOn: (site) =>
      endpoint({
        operationId: "openConsole",
        method: "get",
        path: "/console",
        summary: "Leads to where one's work starts",
        access: "public",
        page: { audience: "anyone" },
        replies: { 303: HTML },
        showProblem: site.showProblem,
        async handle({ request, now }) {
          const session = await site.sessionOf(request, now);
          return session ? site.redirect(await homeOf(site, session)) : site.askToSignIn(undefined);
        },
      }),
  },
  {
    endpointOn: (site) =>
      endpoint({
        operationId: "signInByLink",
        method: "get",
        path: LINK_PATH,
        summary: "Signs in once, by a link that the local stack prints",
        access: "public",
        page: { audience: "anyone" },
        query: z.object({ token: z.string().max(64).default("").describe("The link's secret") }),
        replies: { 303: HTML },
        showProblem: site.showProblem,
        // What only checks a link must not use it up.
        handle: async ({ request, query, now }) =>
          request.method === "HEAD"
            ? site.askToSignIn(undefined)
            : enter(site, request, await site.options.sessions.startFromLink(query.token, now), undefined),
      }),
  },
  {
    endpointOn: (site) =>
      endpoint({
        ...posted(site.options.address),
        operationId: "signOut",
        path: "/account/sign-out",
        summary: "Ends the session",
        page: { audience: "anyone" },
        showProblem: site.showProblem,
        async handle({ request }) {
          const token = tokenIn(request);
          if (token) await site.options.sessions.end(token);
          return site.redirect(SIGN_IN_PATH, { "set-cookie": site.options.address.cookie(request, undefined) });
        },
      }),
  },
];
