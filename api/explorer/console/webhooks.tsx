/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import { z } from "@hono/zod-openapi";
import type { Child, FC } from "hono/jsx";
import type { Output, Schemas } from "../../../sdk/src/index.ts";
import { NOTICE_TYPES, type NoticeType, PAGE_QUERY, PublicId } from "../../core/index.ts";
import { Card, Day, Empty, Facts, Noted, Pill, plural, sentence, Table, Title, When } from "../parts/common.tsx";
import { Action, Field, Form, Ticks } from "../parts/forms.tsx";
import { Pager } from "../parts/pager.tsx";
import { pathWith } from "../site/address.ts";
import { Figure, form, Ticked } from "../site/form.ts";
import { page } from "../site/page.ts";
import type { Served } from "../site/site.ts";
import { SellerLink } from "./buyer/parts.tsx";

type Webhook = Schemas["Webhook"];
type Delivery = Schemas["Delivery"];

const PATH = "/console/webhooks";
const ofOne = { audience: "account", params: z.object({ id: PublicId }) } as const;

const EVENTS: Record<NoticeType, string> = {
  "payment.review": "A payment waits for review",
  "payment.lost": "A payment is lost",
  "verdict.changed": "An agent's verdict changes",
  "score.dropped": "An agent's score drops",
  "agent.quarantined": "An agent is quarantined",
  "agent.banned": "An agent is banned",
  "agent.reactivated": "An agent is active again",
  "agent.incident": "An agent has an incident",
  "agent.promoted": "An agent is promoted",
  "agent.demoted": "An agent is demoted",
  "agent.state_changed": "An agent's state on chain changes",
  "attestation.added": "An attestation is added",
  "attestation.revoked": "An attestation is revoked",
  "tier.changed": "An agent's tier changes",
};
const eventInWords = (type: string): string => EVENTS[type as NoticeType] ?? "A test";

const State: FC<Pick<Webhook, "enabled">> = ({ enabled }) => (
  <Pill tone={enabled ? "good" : "bad"}>{enabled ? "Enabled" : "Disabled"}</Pill>
);

const Result: FC<Delivery> = ({ ok, error, nextAttemptAt }) => (
  <span class="who">
    <span>
      <Pill tone={ok ? "good" : "bad"}>{ok ? "Delivered" : "Failed"}</Pill>
    </span>
    {error && (
      <span class="note">
        {error}.{" "}
        {nextAttemptAt && (
          <>
            Next try: <When time={nextAttemptAt} />
          </>
        )}
      </span>
    )}
  </span>
);

const Test: FC<Webhook> = ({ id, url }) => (
  <Action action={`${PATH}/${id}/test`} about={`to ${url}`} look="plain">
    Send a test
  </Action>
);

const Webhooks: FC<Pick<Output<"listWebhooks">, "webhooks">> = ({ webhooks }) => (
  <Table
    label="Webhooks"
    columns={["Address", "State", "Last delivery", "!Change"]}
    rows={webhooks.map(({ deliveries: [last], ...webhook }) => [
      <span class="who">
        <a href={`${PATH}/${webhook.id}`}>
          <bdi>{webhook.url}</bdi>
        </a>
        <span class="note">{webhook.events.join(", ")}</span>
      </span>,
      <State {...webhook} />,
      last ? <Result {...last} /> : "None yet",
      webhook.enabled && <Test {...webhook} />,
    ])}
  />
);

const NewWebhook: FC = () => (
  <Form action={PATH}>
    <Field label="Address" name="url" type="url" required placeholder="https://example.com/hooks/trust" />
    <Ticks
      label="Tell me when"
      name="events"
      value={["payment.review", "payment.lost"]}
      options={Object.entries(EVENTS)}
    />
    <Field
      label="Score to watch for"
      name="threshold"
      type="number"
      hint="Needed only to hear of drops: from above this score to it or below."
    />
    <Field
      label="Agents to watch"
      name="agentIds"
      type="lines"
      hint="One id a line. Empty for every agent that you have reported on. You always hear of your own payments."
    />
    <button>Add the webhook</button>
  </Form>
);

/** A test is about nobody. An agent that only this account knows has no page, so its link is a search. */
function subjectOf({ type, agentId }: Delivery): Child {
  if (type === "webhook.test") return undefined;
  if (type.startsWith("payment.")) return <SellerLink seller={agentId} />;
  return (
    <a href={pathWith("/search", { q: agentId })}>
      <bdi>{agentId}</bdi>
    </a>
  );
}

const Deliveries: FC<{ webhook: Webhook; deliveries: Delivery[] }> = ({ webhook, deliveries }) => (
  <Table
    label="Deliveries"
    columns={["Event", "Result", "Sent", "!Change"]}
    rows={deliveries.map((delivery) => {
      const { type, messageId, ok, sentAt } = delivery;
      const isLatest = deliveries.find((other) => other.messageId === messageId) === delivery;
      return [
        <span class="who">
          <Noted note={type}>{eventInWords(type)}</Noted> {subjectOf(delivery)}
        </span>,
        <Result {...delivery} nextAttemptAt={isLatest ? delivery.nextAttemptAt : undefined} />,
        <When time={sentAt} />,
        !ok && isLatest && webhook.enabled && (
          <Action action={`${PATH}/${webhook.id}/resend`} hidden={{ messageId }} look="plain">
            Send again
          </Action>
        ),
      ];
    })}
  />
);

const Settings: FC<{ webhook: Webhook }> = ({ webhook }) => {
  const { id, enabled, events, threshold, agentIds, createdAt } = webhook;
  return (
    <Card title="Settings">
      <Facts
        facts={{
          State: <State enabled={enabled} />,
          "Told when": sentence(events.map((type) => eventInWords(type).toLowerCase()).join("; ")),
          "Score to watch for": threshold,
          Watches: agentIds ? plural(agentIds.length, "chosen agent") : "Every agent that you have reported on",
          Added: <Day time={createdAt} />,
        }}
      />
      <div class="actions">
        {enabled && <Test {...webhook} />}
        <Action action={`${PATH}/${id}/switch`} hidden={enabled ? {} : { enabled: "true" }} look="plain">
          {enabled ? "Disable" : "Enable"}
        </Action>
        <Form action={`${PATH}/${id}/delete`} folded="Delete">
          <p class="note">Its secret and its deliveries go with it.</p>
          <button class="small danger">Delete this webhook</button>
        </Form>
      </div>
    </Card>
  );
};

const ON_ITS_WAY = "is on its way. Reload this page in a moment to see how it went.";

export const webhookPages: Served[] = [
  page({
    operationId: "showWebhooks",
    path: PATH,
    summary: "The account's webhooks",
    audience: "account",
    menu: { group: "Account", label: "Webhooks" },
    query: z.object(PAGE_QUERY),
    async show({ api, query }) {
      const [{ webhooks, nextCursor }, { plan, limits }] = await Promise.all([
        api.listWebhooks({ query }),
        api.getUsage(),
      ]);
      const content = (
        <>
          <Title text="Webhooks">
            Have your own server told when a payment waits for you, or when trust in an agent drops.
          </Title>
          <Card title="Your webhooks">
            {webhooks.length > 0 ? <Webhooks webhooks={webhooks} /> : <Empty>You have no webhook yet.</Empty>}
            <Pager next={nextCursor} />
          </Card>
          <Card title="Add a webhook">
            {limits.webhooks ? (
              <NewWebhook />
            ) : (
              <p>The {plan} plan has no webhooks. The registry's admin can change your plan.</p>
            )}
          </Card>
        </>
      );
      return { title: "Webhooks", section: "Console", content };
    },
  }),
  page({
    ...ofOne,
    operationId: "showWebhook",
    path: `${PATH}/{id}`,
    summary: "One webhook, with its deliveries",
    query: z.object(PAGE_QUERY),
    async show({ api, params: path, query }) {
      const [{ webhook }, { deliveries, nextCursor }] = await Promise.all([
        api.getWebhook({ path }),
        api.listDeliveries({ path, query }),
      ]);
      const content = (
        <>
          <Title text="Webhook">
            <code>{webhook.url}</code>
          </Title>
          <Settings webhook={webhook} />
          <Card title="Deliveries of the last 30 days">
            {deliveries.length > 0 ? (
              <Deliveries {...{ webhook, deliveries }} />
            ) : (
              <Empty>Nothing has been sent to it yet.</Empty>
            )}
            <Pager next={nextCursor} />
          </Card>
        </>
      );
      return { title: "Webhook", section: "Console", content };
    },
  }),
  form({
    operationId: "submitWebhook",
    path: PATH,
    summary: "Adds a webhook",
    audience: "account",
    fields: z.object({
      url: z.string(),
      events: z.array(z.enum(NOTICE_TYPES)).min(1, "Tick at least one"),
      threshold: Figure.optional().describe("score.dropped fires when a score goes from above this to this or below"),
      agentIds: z.string().optional(),
    }),
    async submit({ api, fields }) {
      const agentIds = fields.agentIds?.split("\n").filter((line) => line.trim() !== "");
      const { webhook, secret = "" } = await api.createWebhook({ body: { ...fields, agentIds } });
      return {
        notice: "The webhook is added.",
        secret: { label: "The secret that signs its messages", value: secret },
        to: `${PATH}/${webhook.id}`,
      };
    },
  }),
  form({
    ...ofOne,
    operationId: "submitWebhookTest",
    path: `${PATH}/{id}/test`,
    summary: "Sends a webhook a test",
    async submit({ api, params }) {
      await api.testWebhook({ path: params });
      return { notice: `A test ${ON_ITS_WAY}`, to: `${PATH}/${params.id}` };
    },
  }),
  form({
    ...ofOne,
    operationId: "submitRedelivery",
    path: `${PATH}/{id}/resend`,
    summary: "Sends a message again",
    fields: z.object({ messageId: z.string() }),
    async submit({ api, params, fields }) {
      await api.redeliverMessage({ path: { ...params, ...fields } });
      return { notice: `The message ${ON_ITS_WAY}`, to: `${PATH}/${params.id}` };
    },
  }),
  form({
    ...ofOne,
    operationId: "submitWebhookSwitch",
    path: `${PATH}/{id}/switch`,
    summary: "Enables or disables a webhook",
    fields: z.object({ enabled: Ticked }),
    async submit({ api, params, fields }) {
      const { webhook } = await api.updateWebhook({ path: params, body: fields });
      return {
        notice: webhook.enabled
          ? "The webhook is enabled."
          : "The webhook is disabled. What happens meanwhile is not sent later.",
      };
    },
  }),
  form({
    ...ofOne,
    operationId: "submitWebhookDeletion",
    path: `${PATH}/{id}/delete`,
    summary: "Deletes a webhook",
    async submit({ api, params }) {
      await api.deleteWebhook({ path: params });
      return { notice: "The webhook is deleted.", to: PATH };
    },
  }),
];
