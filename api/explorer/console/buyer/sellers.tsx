/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import { z } from "@hono/zod-openapi";
import type { FC } from "hono/jsx";
import type { Schemas } from "../../../../sdk/src/index.ts";
import { PAGE_QUERY, Problem } from "../../../core/index.ts";
import { Card, count, Empty, Pill, plural, sentence, Stat, Table, Title, usd, When } from "../../parts/common.tsx";
import { Action, Field, Form } from "../../parts/forms.tsx";
import { Pager } from "../../parts/pager.tsx";
import { pathWith } from "../../site/address.ts";
import { form, Ticked } from "../../site/form.ts";
import { page } from "../../site/page.ts";
import type { Served } from "../../site/site.ts";
import { TONES } from "../../tones.ts";
import { type Payment, Payments, SellerLink, sellerName, sellerTyped } from "./parts.tsx";

type Seller = Schemas["Seller"];

const PATH = "/console/sellers";
export const LIMIT_PATH = `${PATH}/limit`;
const ABOUT_LIMITS =
  "It replaces the limit that the seller earns, and lies outside your daily risk. 0 holds every payment for review.";

const Lift: FC<{ seller: string }> = ({ seller }) => (
  <Action action={`${PATH}/resume`} hidden={{ seller }} about={`of ${seller}`} look="plain">
    Lift the pause
  </Action>
);

const LimitForm: FC<{ of: Seller; folded?: string }> = ({ of: { seller, ownLimitUsd }, folded }) => (
  <Form action={LIMIT_PATH} hidden={{ seller }} folded={folded}>
    <Field
      label="Limit in dollars"
      name="limitUsd"
      type="number"
      value={ownLimitUsd}
      hint="Empty for the limit that it earns."
    />
    <button class="small">Save the limit</button>
  </Form>
);

const Sellers: FC<{ sellers: Seller[] }> = ({ sellers }) => (
  <Table
    label="Sellers"
    columns={["Seller", "Verdict", "#Limit", "#Delivered", "#Lost", "!Change"]}
    rows={sellers.map((one) => [
      <span class="who">
        <SellerLink seller={one.seller} />
        <span class="note">
          {one.pausedUntil ? (
            <>
              <Pill tone="bad">Paused</Pill> until <When time={one.pausedUntil} />
            </>
          ) : (
            plural(one.payments, "payment")
          )}
        </span>
      </span>,
      <Pill tone={TONES[one.verdict]}>{sentence(one.verdict)}</Pill>,
      <>
        {usd(one.limitUsd)} {one.ownLimitUsd !== null && <span class="note below">Set by you</span>}
      </>,
      usd(one.deliveredUsd),
      usd(one.lostUsd),
      <div class="actions">
        {one.pausedUntil && <Lift seller={one.seller} />}
        <LimitForm of={one} folded="Set a limit" />
      </div>,
    ])}
  />
);

const OneSeller: FC<{ of: Seller; latest: Payment | undefined }> = ({ of, latest }) => (
  <>
    <Title text={sellerName(of.seller)}>
      Its verdict was <Pill tone={TONES[of.verdict]}>{sentence(of.verdict)}</Pill> when you last asked.{" "}
      <a href={pathWith("/search", { q: of.seller })}>Look it up now</a>.
    </Title>
    {(of.pausedUntil !== null || latest?.reasons.some(({ code }) => code === "paused")) && (
      <div class="callout pause">
        <span>
          {of.pausedUntil ? (
            <>
              It took your money and did not deliver, so it is paused until <When time={of.pausedUntil} />.
            </>
          ) : (
            "Your last request to pay it met a pause. One that comes from a wallet that it names may still hold."
          )}
        </span>
        <Lift seller={of.seller} />
      </div>
    )}
    <div class="stats">
      <Stat label="Limit now" value={usd(of.limitUsd)}>
        {of.ownLimitUsd === null ? `It has earned ${usd(of.earnedUsd)}` : `You set ${usd(of.ownLimitUsd)}`}
      </Stat>
      <Stat label="Open" value={usd(of.openUsd)}>
        Paid, with no outcome yet
      </Stat>
      <Stat label="Delivered" value={usd(of.deliveredUsd)}>
        in {plural(of.deliveries, "payment")}
      </Stat>
      <Stat label="Lost" value={usd(of.lostUsd)}>
        in {count(of.losses)} of {plural(of.payments, "payment")}
      </Stat>
    </div>
    <Card title="A limit of your own">
      <p class="note">{ABOUT_LIMITS}</p>
      <LimitForm of={of} />
    </Card>
  </>
);

export const sellerPages: Served[] = [
  page({
    operationId: "showSellers",
    path: PATH,
    summary: "Each seller with its limit and pause",
    audience: "account",
    menu: { group: "Paying", label: "Sellers" },
    query: z.object(PAGE_QUERY),
    async show({ api, query }) {
      const { sellers, nextCursor } = await api.listSellers({ query });
      const content = (
        <>
          <Title text="Sellers">
            A seller's limit is how much may be paid to it without a review. It grows by half of what the seller
            delivers, and falls by what you lose there.
          </Title>
          <Card title="The latest first">
            {sellers.length > 0 ? <Sellers sellers={sellers} /> : <Empty>You have paid no seller yet.</Empty>}
            <Pager next={nextCursor} />
          </Card>
          <Card title="Set a limit for any seller">
            <p class="note">{ABOUT_LIMITS}</p>
            <Form action={LIMIT_PATH} hidden={{ isTyped: "true" }} inRow>
              <Field label="Seller" name="seller" required placeholder="api.example.com" />
              <Field label="Its limit in dollars" name="limitUsd" type="number" required />
              <button>Set the limit</button>
            </Form>
          </Card>
        </>
      );
      return { title: "Sellers", section: "Console", content };
    },
  }),
  page({
    operationId: "showSeller",
    path: `${PATH}/one`,
    summary: "One seller, with the account's payments to it",
    audience: "account",
    query: z.object({ seller: z.string().max(2048), ...PAGE_QUERY }),
    async show({ api, query }) {
      const [{ sellers }, { payments, nextCursor }] = await Promise.all([
        api.listSellers({ query: { seller: query.seller } }),
        api.listPayments({ query }),
      ]);
      if (!sellers[0]) throw new Problem(404, "seller_not_found", "You have never asked to pay this seller.");
      const content = (
        <>
          <OneSeller of={sellers[0]} latest={query.cursor ? undefined : payments[0]} />
          <Card title="Your payments to it">
            {payments.length > 0 ? <Payments payments={payments} /> : <Empty>None yet.</Empty>}
            <Pager next={nextCursor} />
          </Card>
        </>
      );
      return { title: sellers[0].seller, section: "Console", content };
    },
  }),
  form({
    operationId: "submitSellerLimit",
    path: LIMIT_PATH,
    summary: "Sets a seller's limit, or without one goes back to the earned limit",
    audience: "account",
    fields: z.object({ seller: z.string(), isTyped: Ticked, limitUsd: z.string().optional() }),
    async submit({ api, fields }) {
      const named = fields.isTyped ? sellerTyped(fields.seller) : fields.seller;
      const { seller } = await api.changeSeller({ body: { seller: named, limitUsd: fields.limitUsd ?? null } });
      const limit =
        seller.ownLimitUsd === null
          ? `what it has earned again, ${usd(seller.limitUsd)}`
          : `now ${usd(seller.ownLimitUsd)}`;
      return { notice: `The limit of ${seller.seller} is ${limit}.` };
    },
  }),
  form({
    operationId: "submitSellerResumption",
    path: `${PATH}/resume`,
    summary: "Ends a seller's pause",
    audience: "account",
    fields: z.object({ seller: z.string() }),
    async submit({ api, fields }) {
      const { seller } = await api.changeSeller({ body: { seller: fields.seller, paused: false } });
      return { notice: `${seller.seller} is not paused any more.` };
    },
  }),
];
