/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import { z } from "@hono/zod-openapi";
import { PAGE_QUERY } from "../../core/index.ts";
import { sourceNames } from "../../trust/index.ts";
import { SourceName } from "../agent/off-chain.tsx";
import { Card, Empty, Table, Title } from "../parts/common.tsx";
import { Field } from "../parts/forms.tsx";
import { Pager } from "../parts/pager.tsx";
import { pathWith } from "../site/address.ts";
import { page } from "../site/page.ts";
import type { Served } from "../site/site.ts";
import { weightInWords } from "../wording.ts";
import { PATHS } from "./paths.ts";

export const anchorListPages: Served[] = [
  page({
    operationId: "showAnchors",
    path: PATHS.anchors,
    summary: "The sources whose weight an admin has set",
    audience: "staff",
    menu: { group: "Staff", label: "Anchors" },
    query: z.object(PAGE_QUERY),
    async show({ api, db, caller: { isAdmin }, query }) {
      const { sources, nextCursor } = await api.listAnchors({ query });
      const nameOf = await sourceNames(
        db,
        sources.map(({ id }) => id),
      );
      const rows = sources.map((source) => [
        <span class="who">
          <SourceName id={source.id} name={nameOf(source.id)} />
        </span>,
        weightInWords(source),
        <div class="actions">
          {isAdmin && <a href={pathWith("/anchor", { source: source.id })}>Change the weight</a>}
          <a href={pathWith(PATHS.voids, { source: source.id })}>Void its word</a>
        </div>,
      ]);
      const content = (
        <>
          <Title text="Anchors">
            An admin has set the weight of these sources. All other weight is earned from them.
          </Title>
          {isAdmin && (
            <Card title="Add an anchor">
              <form class="form row" action="/anchor">
                <Field label="An account's id, an agent's id or a wallet" name="source" required />
                <button>Choose its weight</button>
              </form>
            </Card>
          )}
          <Card title="Sources with a set weight">
            {rows.length > 0 ? (
              <Table label="Anchors" columns={["Source", "Weight", "!Change"]} rows={rows} />
            ) : (
              <Empty>There is no anchor yet.</Empty>
            )}
            <Pager next={nextCursor} />
          </Card>
        </>
      );
      return { title: "Anchors", section: "Console", content };
    },
  }),
];
