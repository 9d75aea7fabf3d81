/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import { z } from "@hono/zod-openapi";
import type { FC } from "hono/jsx";
import type { Schemas } from "../../../sdk/src/index.ts";
import { accountLabelOf, PLAN_NAMES } from "../../accounts/index.ts";
import { PAGE_QUERY, PublicId } from "../../core/index.ts";
import { Card, count, Day, Facts, sentence, Table, Title } from "../parts/common.tsx";
import { Choice, Field, Form, Tick } from "../parts/forms.tsx";
import { Pager } from "../parts/pager.tsx";
import { pathWith } from "../site/address.ts";
import { Figure, form, Ticked } from "../site/form.ts";
import { page } from "../site/page.ts";
import type { Served } from "../site/site.ts";
import { weightInWords } from "../wording.ts";
import { PATHS } from "./paths.ts";

type Account = Schemas["Account"];

const ofOne = { audience: "admin", params: z.object({ id: PublicId }) } as const;

const AccountFields = z.object({
  name: z.string().describe("For the admin alone"),
  plan: z.enum(PLAN_NAMES),
  weight: Figure.optional().transform((weight) => weight ?? null),
  impartial: Ticked,
  reporter: Ticked,
});

const Settings: FC<{ account?: Account }> = ({ account }) => (
  <>
    <Field label="Name" name="name" value={account?.name} required hint="Only admins see it." />
    <Choice label="Plan" name="plan" value={account?.plan} options={PLAN_NAMES.map((plan) => [plan, sentence(plan)])} />
    <Field
      label="Weight of its word, from 0 to 1"
      name="weight"
      type="number"
      value={account?.anchor ? account.weight : null}
      hint="Leave it empty, and the account has to earn its weight. 1 counts in full for every agent, and 0 silences it."
    />
    <Tick
      label="Impartial"
      name="impartial"
      value={account?.impartial}
      hint="Its word also counts for the agents that it owns, as a platform's should."
    />
    <Tick
      label="Reporter"
      name="reporter"
      value={account?.reporter}
      hint="It may record actions and penalties on chain."
    />
  </>
);

const Accounts: FC<{ accounts: Account[] }> = ({ accounts }) => (
  <Table
    label="Accounts"
    columns={["Account", "Plan", "Weight", "Opened"]}
    rows={accounts.map((account) => [
      <span class="who">
        <a href={`${PATHS.accounts}/${account.id}`}>
          <bdi>{account.name}</bdi>
        </a>
        <code>{account.id}</code>
      </span>,
      sentence(account.plan),
      weightInWords(account),
      <Day time={account.createdAt} />,
    ])}
  />
);

export const accountAdminPages: Served[] = [
  page({
    operationId: "showAccounts",
    path: PATHS.accounts,
    summary: "All accounts with their weights",
    audience: "admin",
    menu: { group: "Staff", label: "Accounts" },
    query: z.object(PAGE_QUERY),
    async show({ api, query }) {
      const { accounts, nextCursor } = await api.listAccounts({ query });
      const content = (
        <>
          <Title text="Accounts">The registry's customers, and what the word of each counts for.</Title>
          <Card title="Oldest first">
            <div class="actions stacked">
              <Form action={PATHS.accounts} folded="Open an account">
                <Settings />
                <button>Open the account</button>
              </Form>
            </div>
            <Accounts accounts={accounts} />
            <Pager next={nextCursor} />
          </Card>
        </>
      );
      return { title: "Accounts", section: "Console", content };
    },
  }),
  form({
    operationId: "submitAccount",
    path: PATHS.accounts,
    summary: "Opens an account",
    audience: "admin",
    fields: AccountFields,
    async submit({ api, fields }) {
      const { account, apiKey } = await api.createAccount({ body: fields });
      const secret = { label: "Its key", value: apiKey };
      return { notice: `The account ${account.name} is open.`, secret, to: `${PATHS.accounts}/${account.id}` };
    },
  }),
  page({
    ...ofOne,
    operationId: "showAccountToAdmin",
    path: `${PATHS.accounts}/{id}`,
    summary: "An account, with its usage, plan and weight",
    async show({ api, caller, params }) {
      const { account, usage } = await api.getAccount({ path: params });
      const used = (value: number, most: number): string => `${count(value)} of ${count(most)}`;
      const content = (
        <>
          <Title text={account.name}>
            <code>{account.id}</code>
          </Title>
          <div class="grid">
            <Card title="Now">
              <p>{account.word}</p>
              <Facts
                facts={{
                  "Public name": <bdi>{account.publicName ?? accountLabelOf(account.id)}</bdi>,
                  Opened: (
                    <>
                      <Day time={account.createdAt} />
                      {account.signedUp && ", by signing up"}
                    </>
                  ),
                  "Events this month": used(usage.eventsLogged, account.limits.maxEventsPerMonth),
                  "Checks this month": used(usage.scoreChecks, account.limits.maxChecksPerMonth),
                  "Agents this month": used(usage.trackedAgents, account.limits.maxAgents),
                }}
              />
              <p>
                <a href={pathWith(PATHS.voids, { source: account.id })}>Void what it said in a span of time</a>
              </p>
            </Card>
            <Card title="Change it">
              {account.id === caller.accountId ? (
                <p>This is the registry's own account, which is fixed.</p>
              ) : (
                <Form action={`${PATHS.accounts}/${account.id}`}>
                  <Settings account={account} />
                  <button>Save</button>
                </Form>
              )}
            </Card>
          </div>
        </>
      );
      return { title: account.name, section: "Console", content };
    },
  }),
  form({
    ...ofOne,
    operationId: "submitAccountChange",
    path: `${PATHS.accounts}/{id}`,
    summary: "Changes an account's name, plan, weight or roles",
    fields: AccountFields,
    async submit({ api, params: path, fields: { weight, impartial, ...rest } }) {
      const { account: was } = await api.getAccount({ path });
      // Either makes the registry go through all that the account has said, so neither is sent unchanged.
      const word = {
        weight: weight === (was.anchor ? was.weight : null) ? undefined : weight,
        impartial: impartial === was.impartial ? undefined : impartial,
      };
      const { account } = await api.updateAccount({ path, body: { ...rest, ...word } });
      return { notice: `Saved. ${account.word}` };
    },
  }),
];
