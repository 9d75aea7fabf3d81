/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import { z } from "@hono/zod-openapi";
import type { FC } from "hono/jsx";
import { VERDICT_LEVELS } from "../../../../sdk/src/enums.ts";
import type { Schemas } from "../../../../sdk/src/index.ts";
import { PAGE_QUERY, type Page } from "../../../core/index.ts";
import { Card, Empty, sentence, Table, Title, usd } from "../../parts/common.tsx";
import { Action, Choice, Field, Form, type Options, Tick } from "../../parts/forms.tsx";
import { Pager, pageAmong } from "../../parts/pager.tsx";
import { Figure, form, Ticked } from "../../site/form.ts";
import { page } from "../../site/page.ts";
import type { Served } from "../../site/site.ts";
import { LIMIT_PATH } from "./sellers.tsx";

type Policy = Schemas["SpendingPolicy"];

const PATH = "/console/policy";

const AMOUNTS = {
  perDayUsd: ["Budget for 24 hours", "Beyond it, payments are blocked."],
  riskPerDayUsd: ["Risk for 24 hours", "The most that may be at stake or lost beyond what sellers have earned."],
  newSellerUsd: ["Limit for a new seller", "What a seller starts with. A larger payment waits for your review."],
  goodSellerUsd: ["Limit for a good seller", "The same, for a seller whose verdict is good."],
} as const;

/** "Poor or better" asks for nothing more than none does, but the API takes it, and saving must not change it. */
function leastVerdicts(held: Policy["minVerdict"]): Options {
  const levels = VERDICT_LEVELS.filter((level) => level === held || (level !== "barred" && level !== "poor"));
  return [
    ["", "Any that is not poor or barred"],
    ...levels.map((level) => [level, level === "good" ? "Good" : `${sentence(level)} or better`] as const),
  ];
}

const Rules: FC<{ policy: Policy }> = ({ policy }) => (
  <Form action={PATH}>
    <div class="pairs">
      {Object.entries(AMOUNTS).map(([name, [label, hint]]) => (
        <Field
          label={`${label}, in dollars`}
          {...{ name, hint }}
          type="number"
          required
          value={policy[name as keyof typeof AMOUNTS]}
        />
      ))}
    </div>
    <Choice
      label="Least verdict of a seller"
      name="minVerdict"
      value={policy.minVerdict}
      options={leastVerdicts(policy.minVerdict)}
      hint="Sellers below it are blocked. Most sellers are unknown."
    />
    <Tick
      label="Share how my payments went"
      name="shareOutcomes"
      value={policy.shareOutcomes}
      hint="Deliveries and failures then count in sellers' public reliability. No amount is shared."
    />
    <Tick
      label="Hold preflight checks to this policy"
      name="applyToPreflight"
      value={policy.applyToPreflight}
      hint="A check before a payment is then as strict as the payment would be."
    />
    <button>Save the policy</button>
  </Form>
);

const OwnLimits: FC<Page<Policy["sellerLimits"][number]>> = ({ items, nextCursor }) => (
  <Card title="Limits that you have set">
    {items.length > 0 ? (
      <Table
        label="Your own limits"
        columns={["Seller", "#Limit", "!Change"]}
        rows={items.map(({ seller, limitUsd }) => [
          <bdi class="who">{seller}</bdi>,
          usd(limitUsd),
          <Action action={LIMIT_PATH} hidden={{ seller }} about={`the limit of ${seller}`} look="plain">
            Remove
          </Action>,
        ])}
      />
    ) : (
      <Empty>
        Every <a href="/console/sellers">seller</a> has the limit that it has earned.
      </Empty>
    )}
    <Pager next={nextCursor} />
  </Card>
);

const Prices: FC<Page<Policy["prices"][number]>> = ({ items, nextCursor }) => (
  <Card title="Prices of other tokens">
    <p class="note">
      Dollar tokens such as USDC need none. A payment in a token without a price waits for your review.
    </p>
    {items.length > 0 && (
      <Table
        label="Prices"
        columns={["Token", "Network", "#Decimals", "#Price", "!Change"]}
        rows={items.map(({ network, asset, decimals, usd: price }) => [
          <code>{asset}</code>,
          <code>{network}</code>,
          decimals,
          usd(price),
          <Action
            action={`${PATH}/prices/remove`}
            hidden={{ network, asset }}
            about={`the price of ${asset}`}
            look="plain"
          >
            Remove
          </Action>,
        ])}
      />
    )}
    <Pager next={nextCursor} name="priceCursor" />
    <Form action={`${PATH}/prices`} folded="Add a price">
      <Field label="Network" name="network" required hint="Such as base, or eip155:8453." />
      <Field label="The token's address" name="asset" required />
      <Field label="Its decimals" name="decimals" type="number" required />
      <Field label="Dollars for one whole token" name="usd" type="number" required />
      <button class="small">Add the price</button>
    </Form>
  </Card>
);

export const policyPages: Served[] = [
  page({
    operationId: "showSpendingPolicy",
    path: PATH,
    summary: "The account's spending policy",
    audience: "account",
    menu: { group: "Paying", label: "Policy" },
    query: z.object({ ...PAGE_QUERY, priceCursor: PAGE_QUERY.cursor }),
    async show({ api, query }) {
      const policy = await api.getSpendingPolicy();
      const content = (
        <>
          <Title text="Spending policy">How much your keys may spend and risk without asking you.</Title>
          <Card title="Limits">
            <Rules policy={policy} />
          </Card>
          <OwnLimits {...pageAmong(policy.sellerLimits, query)} />
          <Prices {...pageAmong(policy.prices, { ...query, cursor: query.priceCursor })} />
        </>
      );
      return { title: "Spending policy", section: "Console", content };
    },
  }),
  form({
    operationId: "submitSpendingPolicy",
    path: PATH,
    summary: "Changes the spending policy",
    audience: "account",
    fields: z.object({
      ...{ perDayUsd: z.string(), riskPerDayUsd: z.string(), newSellerUsd: z.string(), goodSellerUsd: z.string() },
      minVerdict: z.enum(VERDICT_LEVELS).optional().describe("Sellers below it are blocked"),
      shareOutcomes: Ticked,
      applyToPreflight: Ticked,
    }),
    async submit({ api, fields }) {
      await api.setSpendingPolicy({ body: { ...fields, minVerdict: fields.minVerdict ?? null } });
      return { notice: "The policy is saved. It holds from the next payment on." };
    },
  }),
  form({
    operationId: "submitPrice",
    path: `${PATH}/prices`,
    summary: "Gives a token a price",
    audience: "account",
    fields: z.object({ network: z.string(), asset: z.string(), decimals: Figure, usd: z.string() }),
    async submit({ api, fields }) {
      await api.setSpendingPolicy({ body: { prices: [...(await api.getSpendingPolicy()).prices, fields] } });
      return { notice: "The price is added." };
    },
  }),
  form({
    operationId: "submitPriceRemoval",
    path: `${PATH}/prices/remove`,
    summary: "Takes a token's price away",
    audience: "account",
    fields: z.object({ network: z.string(), asset: z.string() }),
    async submit({ api, fields }) {
      const { prices } = await api.getSpendingPolicy();
      const others = prices.filter(({ network, asset }) => network !== fields.network || asset !== fields.asset);
      await api.setSpendingPolicy({ body: { prices: others } });
      return { notice: "That token has no price now." };
    },
  }),
];
