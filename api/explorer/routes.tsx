/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import { z } from "@hono/zod-openapi";
import { raw } from "hono/html";
import { AgentIdPath, anyCase, PAGE_QUERY } from "../core/index.ts";
import { BOARDS, distributionOf, listByScore, listByTrustScore, listValidators } from "../registry/index.ts";
import { AgentPage } from "./agent/page.tsx";
import { populationOf } from "./erc8004/queries.ts";
import { Home } from "./home.tsx";
import { agentFacts, listed } from "./queries.ts";
import type { OpenApi } from "./reference/document.ts";
import { Reference } from "./reference/page.tsx";
import { render } from "./render.ts";
import { page } from "./site/page.ts";
import type { Served } from "./site/site.ts";
import { Validators } from "./validators.tsx";

export const PAGES_TAG = "Pages";

/** The reference is long, and changes only with its document. */
const references = new WeakMap<object, string>();

export const publicPages: Served[] = [
  page({
    operationId: "showHome",
    path: "/",
    summary: "The leaderboard and the distribution of scores",
    audience: "anyone",
    query: z.object({ by: anyCase(BOARDS).optional(), ...PAGE_QUERY }),
    async show({ db, query, now, stale }) {
      const byScore = query.by === "trustScore" ? undefined : await listByScore(db, query, now);
      // With nothing to show there, a visitor who asked for neither gets the agents that are on chain.
      const by = byScore && (query.by ?? byScore.items.length > 0) ? "score" : "trustScore";
      const onChain = by === "trustScore" ? await listByTrustScore(db, query, now) : undefined;
      const items = onChain?.items ?? byScore?.items ?? [];
      const board = { items: await listed(db, items, now), nextCursor: (onChain ?? byScore)?.nextCursor ?? null };
      const bands = await distributionOf(db, by, now);
      const population = await populationOf(db, now, { withAgents: items.length === 0 });
      return { title: "Agents", section: "Agents", stale, content: <Home {...{ by, board, bands, population }} /> };
    },
  }),
  page({
    operationId: "showAgent",
    path: "/agents/{id}",
    summary: "Whether to trust an agent, and why",
    audience: "anyone",
    params: AgentIdPath,
    async show({ db, params: { id }, now, stale, request, site: { scales, address } }) {
      const facts = await agentFacts(db, id, scales, now);
      const content = <AgentPage {...facts} origin={address.originOf(request) + address.basePath} />;
      return { title: facts.agent.profile?.name ?? id, section: "Agents", stale, content };
    },
  }),
  page({
    operationId: "showValidators",
    path: "/validators",
    summary: "The listed validators",
    audience: "anyone",
    query: z.object(PAGE_QUERY),
    async show({ db, query, stale }) {
      const content = <Validators {...await listValidators(db, query)} />;
      return { title: "Validators", section: "Validators", stale, content };
    },
  }),
  page({
    operationId: "showReference",
    path: "/docs",
    summary: "The interactive API reference",
    audience: "anyone",
    show({ site }) {
      const document = site.describe() as OpenApi;
      const html = references.get(document) ?? render(<Reference document={document} leftOut={PAGES_TAG} />);
      references.set(document, html);
      return { title: "API reference", section: "API", script: "/assets/reference.js", content: raw(html) };
    },
  }),
];
