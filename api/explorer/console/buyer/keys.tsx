/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import { z } from "@hono/zod-openapi";
import type { FC } from "hono/jsx";
import type { Schemas } from "../../../../sdk/src/index.ts";
import { PAGE_QUERY, PublicId } from "../../../core/index.ts";
import { Card, Day, Empty, Noted, Pill, Table, Title, usd, When } from "../../parts/common.tsx";
import { Field, Form } from "../../parts/forms.tsx";
import { Pager } from "../../parts/pager.tsx";
import { form } from "../../site/form.ts";
import { page } from "../../site/page.ts";
import type { Served } from "../../site/site.ts";

const PATH = "/console/keys";
const ofOne = { audience: "account", params: z.object({ id: PublicId }) } as const;

const Keys: FC<{ keys: Schemas["Key"][]; now: Date }> = ({ keys, now }) => (
  <Table
    label="Pay keys"
    columns={["Key", "State", "#Cap a day", "Made", "!Change"]}
    rows={keys.map(({ id, name, perDayUsd, createdAt, revokedAt }) => {
      const isRevoked = revokedAt !== null && new Date(revokedAt) <= now;
      return [
        <Noted note={id}>
          <bdi>{name}</bdi>
        </Noted>,
        isRevoked ? (
          <Pill>Revoked</Pill>
        ) : revokedAt ? (
          <>
            Ends <When time={revokedAt} />
          </>
        ) : (
          <Pill tone="good">Active</Pill>
        ),
        perDayUsd === null ? "None" : usd(perDayUsd),
        <Day time={createdAt} />,
        !isRevoked && (
          <div class="actions">
            <Form action={`${PATH}/${id}/cap`} folded="Set a cap">
              <Field label="Dollars a day" name="perDayUsd" type="number" value={perDayUsd} hint="Empty for no cap." />
              <button class="small">Save the cap</button>
            </Form>
            <Form action={`${PATH}/${id}/revoke`} folded="Revoke">
              <p class="note">It stops working at once, and for good.</p>
              <button class="small danger">Revoke this key</button>
            </Form>
          </div>
        ),
      ];
    })}
  />
);

export const keyPages: Served[] = [
  page({
    operationId: "showPayKeys",
    path: PATH,
    summary: "The account's pay keys",
    audience: "account",
    menu: { group: "Paying", label: "Keys" },
    query: z.object(PAGE_QUERY),
    async show({ api, query, now }) {
      const { keys, nextCursor } = await api.listPayKeys({ query });
      const content = (
        <>
          <Title text="Keys">
            Give each agent that spends a key of its own. Such a key can pay, but cannot approve a payment, change the
            policy or sign in here.
          </Title>
          <Card title="Make a key">
            <Form action={PATH} inRow>
              <Field label="Name" name="name" required hint="Shown on each of its payments." />
              <Field label="Cap in dollars a day" name="perDayUsd" type="number" hint="Empty for no cap of its own." />
              <button>Make the key</button>
            </Form>
          </Card>
          <Card title="Your keys, newest first">
            {keys.length > 0 ? <Keys keys={keys} now={now} /> : <Empty>You have made no key yet.</Empty>}
            <Pager next={nextCursor} />
          </Card>
        </>
      );
      return { title: "Keys", section: "Console", content };
    },
  }),
  form({
    operationId: "submitPayKey",
    path: PATH,
    summary: "Makes a pay key",
    audience: "account",
    fields: z.object({ name: z.string(), perDayUsd: z.string().optional() }),
    async submit({ api, fields }) {
      const { key, apiKey } = await api.createPayKey({ body: { ...fields, scope: "pay" } });
      return { notice: `The key ${key.name} is ready.`, secret: { label: "Your new key", value: apiKey }, to: PATH };
    },
  }),
  form({
    ...ofOne,
    operationId: "submitPayKeyCap",
    path: `${PATH}/{id}/cap`,
    summary: "Changes a pay key's cap",
    fields: z.object({ perDayUsd: z.string().optional() }),
    async submit({ api, params, fields }) {
      const { key } = await api.capPayKey({ path: params, body: { perDayUsd: fields.perDayUsd ?? null } });
      const cap = key.perDayUsd === null ? "has no cap of its own now" : `may now spend ${usd(key.perDayUsd)} a day`;
      return { notice: `The key ${key.name} ${cap}.` };
    },
  }),
  form({
    ...ofOne,
    operationId: "submitPayKeyRevocation",
    path: `${PATH}/{id}/revoke`,
    summary: "Revokes a pay key",
    async submit({ api, params }) {
      const { key } = await api.revokePayKey({ path: params });
      return { notice: `The key ${key.name} is revoked.` };
    },
  }),
];
