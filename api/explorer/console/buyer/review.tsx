/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import { z } from "@hono/zod-openapi";
import type { FC } from "hono/jsx";
import { HOUR_MS, PAGE_QUERY, PublicId } from "../../../core/index.ts";
import { Card, Empty, Facts, Table, Title, When } from "../../parts/common.tsx";
import { Action } from "../../parts/forms.tsx";
import { Pager } from "../../parts/pager.tsx";
import { form } from "../../site/form.ts";
import { page } from "../../site/page.ts";
import type { Served } from "../../site/site.ts";
import { amountOf, askerOf, type Payment, SellerLink, withPlainTimes } from "./parts.tsx";

const PATH = "/console/review";
const ofOne = { audience: "account", params: z.object({ id: PublicId }) } as const;
const named = (payment: Payment): string => `${amountOf(payment)} to ${payment.seller}`;

const Waiting: FC<{ payment: Payment }> = ({ payment }) => {
  const { id, seller, url, wallet, network, asset, amountUsd, reasons, createdAt, expiresAt } = payment;
  return (
    <article class="card review" aria-label={named(payment)}>
      <h2>
        <span class={amountUsd === null ? undefined : "amount"}>{amountOf(payment)}</span>{" "}
        <span>
          to <SellerLink seller={seller} />
        </span>
      </h2>
      <ul class="callout" aria-label="Why it waits">
        {reasons.map(({ text }) => (
          <li>{withPlainTimes(text)}</li>
        ))}
      </ul>
      <Facts
        facts={{
          "Asked by": (
            <>
              <bdi>{askerOf(payment)}</bdi>, <When time={createdAt} />
            </>
          ),
          For: url && <code>{url}</code>,
          "To the wallet": wallet && <code>{wallet}</code>,
          Token: asset && <code>{`${asset} on ${network}`}</code>,
          Expires: expiresAt && <When time={expiresAt} />,
        }}
      />
      <div class="actions">
        <Action action={`${PATH}/${id}/approve`} about={named(payment)}>
          Approve
        </Action>
        <Action action={`${PATH}/${id}/deny`} about={named(payment)} look="danger">
          Deny
        </Action>
      </div>
    </article>
  );
};

const Unused: FC<{ approvals: Payment[] }> = ({ approvals }) => (
  <Table
    label="Approvals that are not used yet"
    columns={["Seller", "Amount", "Key", "Good until", "!Change"]}
    rows={approvals.map((payment) => [
      <span class="who">
        <SellerLink seller={payment.seller} />
      </span>,
      amountOf(payment),
      <bdi class="who">{askerOf(payment)}</bdi>,
      <When time={payment.expiresAt ?? ""} />,
      <Action action={`${PATH}/${payment.id}/deny`} about={named(payment)} look="plain">
        Take back
      </Action>,
    ])}
  />
);

export const reviewPages: Served[] = [
  page({
    operationId: "showReviewQueue",
    path: PATH,
    summary: "The payments that wait for a person",
    audience: "account",
    menu: { group: "Paying", label: "To review" },
    query: z.object({ ...PAGE_QUERY, approvalCursor: PAGE_QUERY.cursor }),
    async show({ api, query: { approvalCursor, ...query }, now }) {
      // A payment waits for a day at most, and its approval for an hour more.
      const since = new Date(now.getTime() - 25 * HOUR_MS).toISOString();
      const [waiting, approved] = await Promise.all([
        api.listPayments({ query: { ...query, status: "in_review" } }),
        api.listPayments({ query: { status: "approved", since, cursor: approvalCursor } }),
      ]);
      const unused = approved.payments.filter(({ expiresAt }) => expiresAt !== null);
      const content = (
        <>
          <Title text="Payments to review">
            Your policy held these back, and nothing has been paid. An approval lets the same key pay that seller once,
            up to that amount, within an hour.
          </Title>
          {waiting.payments.map((payment) => (
            <Waiting payment={payment} />
          ))}
          {waiting.payments.length === 0 && (
            <section class="card">
              <Empty>
                Nothing waits for you. A payment comes here when it goes beyond a seller's limit or your{" "}
                <a href="/console/policy">policy</a>.
              </Empty>
            </section>
          )}
          <Pager next={waiting.nextCursor} />
          {(unused.length > 0 || approved.nextCursor !== null || approvalCursor) && (
            <Card title="Approved, and not used yet">
              {unused.length > 0 ? (
                <Unused approvals={unused} />
              ) : (
                <Empty>The approvals on this page have all been used.</Empty>
              )}
              <Pager next={approved.nextCursor} name="approvalCursor" />
            </Card>
          )}
        </>
      );
      return { title: "Payments to review", section: "Console", content };
    },
  }),
  form({
    ...ofOne,
    operationId: "submitApproval",
    path: `${PATH}/{id}/approve`,
    summary: "Approves a payment",
    async submit({ api, params }) {
      const { payment } = await api.approvePayment({ path: params });
      return { notice: `You approved ${named(payment)}. It can be paid within the next hour.` };
    },
  }),
  form({
    ...ofOne,
    operationId: "submitDenial",
    path: `${PATH}/{id}/deny`,
    summary: "Denies a payment, or takes back its approval",
    async submit({ api, params }) {
      return { notice: `You denied ${named((await api.denyPayment({ path: params })).payment)}.` };
    },
  }),
];
