/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import { z } from "@hono/zod-openapi";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { AgentIdPath, anyCase, Content, content, endpoint, type EndpointGroup, ok, PAGE_QUERY } from "../core/index.ts";
import { BOARDS, distributionOf, listByScore, listByTrustScore, listValidators } from "../registry/index.ts";
import { findAgents } from "../search/index.ts";
import { Account, accountFacts, KeyForm } from "./account.tsx";
import { AgentPage } from "./agent/page.tsx";
import { populationOf } from "./erc8004/queries.ts";
import { Home, Results } from "./home.tsx";
import { asForm, asPage, type PageOptions, readForm, shown, type ShownPage, withKey } from "./pages.ts";
import { agentFacts, listed } from "./queries.ts";
import { type OpenApi, Reference } from "./reference.tsx";
import { Validators } from "./validators.tsx";

const TAG = "Pages";
const ASSETS = { "site.css": "text/css", "reference.js": "text/javascript", "icon.svg": "image/svg+xml" };
const ACCOUNT = { title: "Your account", section: "Account" } as const;

export function pageRoutes({ describe, callApi, origin, scales }: PageOptions): EndpointGroup {
  let reference: ShownPage | undefined;
  const assets = new Map(
    Object.keys(ASSETS).map((name) => [name, readFileSync(join(import.meta.dirname, "assets", name), "utf8")]),
  );
  return {
    tag: TAG,
    description: "The explorer, for people.",
    unversioned: true,
    endpoints: [
      endpoint({
        ...asPage,
        operationId: "showHome",
        path: "/",
        summary: "The leaderboard and the distribution of scores",
        query: z.object({ by: anyCase(BOARDS).optional(), ...PAGE_QUERY }),
        async handle({ db, query, now, stale }) {
          const byScore = query.by === "trustScore" ? undefined : await listByScore(db, query, now);
          // With nothing to show there, a visitor who asked for neither gets the agents that are on chain.
          const by = byScore && (query.by ?? byScore.items.length > 0) ? "score" : "trustScore";
          const onChain = by === "trustScore" ? await listByTrustScore(db, query, now) : undefined;
          const items = onChain?.items ?? byScore?.items ?? [];
          const board = { items: await listed(db, items, now), nextCursor: (onChain ?? byScore)?.nextCursor ?? null };
          const bands = await distributionOf(db, by, now);
          const population = await populationOf(db, now, { withAgents: items.length === 0 });
          return shown({ title: "Agents", section: "Agents", stale }, <Home {...{ by, board, bands, population }} />);
        },
      }),
      endpoint({
        ...asPage,
        operationId: "showSearch",
        path: "/search",
        summary: "Agents by id, name or job",
        query: z.object({ q: z.string().trim().max(2048).default("") }),
        async handle({ db, query: { q }, now, stale }) {
          const ids = q === "" ? [] : await findAgents(db, q);
          const found = await listed(
            db,
            ids.map((agentId) => ({ agentId })),
            now,
          );
          return shown({ title: "Search", section: "Agents", stale }, <Results text={q} found={found} />);
        },
      }),
      endpoint({
        ...asPage,
        operationId: "showAgent",
        path: "/agents/{id}",
        summary: "Whether to trust an agent, and why",
        params: AgentIdPath,
        problems: [404],
        async handle({ db, params: { id }, now, stale, request }) {
          const facts = await agentFacts(db, id, scales, now);
          return shown(
            { title: facts.agent.profile?.name ?? id, section: "Agents", stale },
            <AgentPage {...facts} origin={origin ?? new URL(request.url).origin} />,
          );
        },
      }),
      endpoint({
        ...asPage,
        operationId: "showValidators",
        path: "/validators",
        summary: "The listed validators",
        query: z.object(PAGE_QUERY),
        handle: async ({ db, query, stale }) =>
          shown(
            { title: "Validators", section: "Validators", stale },
            <Validators {...await listValidators(db, query)} />,
          ),
      }),
      endpoint({
        ...asPage,
        operationId: "showKeyForm",
        path: "/account",
        summary: "Asks for an API key",
        handle: () => shown(ACCOUNT, <KeyForm />),
      }),
      endpoint({
        ...asForm,
        operationId: "showAccount",
        path: "/account",
        summary: "The usage, tiers and webhook deliveries of the account whose `key` is in the form",
        handle: async ({ request }) =>
          withKey(
            { callApi, request, form: await readForm(request) },
            async (api) => shown(ACCOUNT, <Account {...await accountFacts(api)} />),
            (error) => shown(ACCOUNT, <KeyForm error={error} />),
          ),
      }),
      endpoint({
        ...asPage,
        operationId: "showReference",
        path: "/docs",
        summary: "The interactive API reference",
        handle: () =>
          (reference ??= shown(
            { title: "API reference", section: "API", script: "/assets/reference.js" },
            <Reference document={describe() as OpenApi} leftOut={TAG} />,
          )),
      }),
      endpoint({
        operationId: "getAsset",
        method: "get",
        path: "/assets/{name}",
        summary: "The pages' style sheet, script and icon",
        access: "public",
        params: z.object({ name: z.enum(Object.keys(ASSETS) as (keyof typeof ASSETS)[]) }),
        replies: { 200: content(...Object.values(ASSETS)) },
        handle: ({ params: { name } }) => ({
          ...ok(new Content(ASSETS[name], assets.get(name) ?? "")),
          headers: { "cache-control": "public, max-age=300" },
        }),
      }),
    ],
  };
}
