/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import { z } from "@hono/zod-openapi";
import { anyCase, PAGE_QUERY } from "../../../core/index.ts";
import { Card, Empty, Title } from "../../parts/common.tsx";
import { Choice, Field, Filters } from "../../parts/forms.tsx";
import { Pager } from "../../parts/pager.tsx";
import { page } from "../../site/page.ts";
import type { Served } from "../../site/site.ts";
import { type Payment, Payments, sellerTyped, STATUSES } from "./parts.tsx";

const PATH = "/console/payments";

export const paymentPages: Served[] = [
  page({
    operationId: "showPayments",
    path: PATH,
    summary: "The account's payments",
    audience: "account",
    menu: { group: "Paying", label: "Payments" },
    query: z.object({
      status: anyCase(Object.keys(STATUSES) as [Payment["status"]]).optional(),
      seller: z.string().max(2048).optional(),
      ...PAGE_QUERY,
    }),
    async show({ api, query }) {
      const { payments, nextCursor } = await api.listPayments({
        query: { ...query, seller: query.seller && sellerTyped(query.seller) },
      });
      const statuses = Object.entries(STATUSES).map(([status, { text }]) => [status, text] as const);
      const content = (
        <>
          <Title text="Payments">Every request to pay, and what became of it.</Title>
          <Card title="Newest first">
            <Filters action={PATH}>
              <Choice label="Status" name="status" value={query.status} options={[["", "Any"], ...statuses]} />
              <Field label="Seller" name="seller" value={query.seller} placeholder="api.example.com" />
            </Filters>
            {payments.length > 0 ? (
              <Payments payments={payments} />
            ) : (
              <Empty>
                {(query.status ?? query.seller) ? "No payment matches." : "None of your keys has asked to pay yet."}
              </Empty>
            )}
            <Pager next={nextCursor} />
          </Card>
        </>
      );
      return { title: "Payments", section: "Console", content };
    },
  }),
];
