/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import type { FC } from "hono/jsx";
import type { Output, RegistryClient } from "../../sdk/src/index.ts";
import { accountLabelOf } from "../accounts/index.ts";
import { TIER_NAMES } from "../gates/index.ts";
import { Bar } from "./parts/charts.tsx";
import { AgentLink, Card, count, Empty, Pill, plural, sentence, Table } from "./parts/common.tsx";

export interface AccountFacts {
  usage: Output<"getUsage">;
  stats: Output<"getStats">;
  webhooks: Output<"listWebhooks">["webhooks"];
}

export async function accountFacts(api: RegistryClient): Promise<AccountFacts> {
  const usage = await api.getUsage();
  return { usage, stats: await api.getStats(), webhooks: (await api.listWebhooks({ query: { limit: 100 } })).webhooks };
}

export const KeyForm: FC<{ error?: string }> = ({ error }) => (
  <section class="hero">
    <h1>Your account</h1>
    <p class="lead">Usage, tiers and webhook deliveries. Your key is used for this one page, and is not kept.</p>
    <form class="inline" method="post" action="/account">
      <input
        type="password"
        name="key"
        aria-label="API key"
        placeholder="API key"
        autocomplete="current-password"
        required
      />
      <button>Show</button>
    </form>
    {error && (
      <p class="callout bad" role="alert">
        {error}
      </p>
    )}
  </section>
);

const Share: FC<{ label: string; value: number; max: number }> = ({ label, value, max }) => (
  <li>
    <span>{label}</span>
    <Bar value={value} max={max} />
    <span>
      {count(value)} of {count(max)}
    </span>
  </li>
);

const Deliveries: FC<{ webhook: AccountFacts["webhooks"][number] }> = ({
  webhook: { id, url, enabled, deliveries },
}) => (
  <>
    <h3>
      <code>{url}</code> <Pill tone={enabled ? "good" : "bad"}>{enabled ? "Enabled" : "Disabled"}</Pill>
    </h3>
    {deliveries.length > 0 ? (
      <Table
        label={`Deliveries of ${id}`}
        columns={["Sent (UTC)", "Event", "Agent", "Result"]}
        rows={deliveries.map(({ sentAt, type, agentId, ok, status, error }) => [
          <time datetime={sentAt}>{sentAt.slice(0, 19).replace("T", " ")}</time>,
          type,
          <AgentLink id={agentId} />,
          <>
            <Pill tone={ok ? "good" : "bad"}>{status || "No answer"}</Pill> {error}
          </>,
        ])}
      />
    ) : (
      <Empty>Nothing has been sent to it yet.</Empty>
    )}
  </>
);

export const Account: FC<AccountFacts> = ({ usage, stats, webhooks }) => (
  <>
    <section class="title">
      <h1>Your account</h1>
      <code>{usage.accountId}</code>
      <p>
        Others see your evidence under the name{" "}
        <b>
          <bdi>{usage.publicName ?? accountLabelOf(usage.accountId)}</bdi>
        </b>
        . <a href="/docs#setPublicName">Choose a public name</a>.
      </p>
    </section>
    <div class="grid">
      <Card title={`Usage in ${usage.month}`}>
        <p class="note">
          {sentence(usage.plan)} plan. The counts start again on {usage.resetsAt.slice(0, 10)}.
        </p>
        <ul class="terms">
          <Share label="Events" value={usage.eventsLogged} max={usage.limits.maxEventsPerMonth} />
          <Share label="Checks" value={usage.scoreChecks} max={usage.limits.maxChecksPerMonth} />
          <Share label="Agents" value={usage.trackedAgents} max={usage.limits.maxAgents} />
        </ul>
      </Card>
      <Card title="Agents by tier">
        <p class="note">
          From {plural(stats.totalActions, "receipt")} that you have <a href="/docs#createReceipt">recorded</a>.
        </p>
        <ul class="terms">
          {Object.values(stats.agentsByTier).map((agents, tier) => (
            <Share label={`${tier} ${TIER_NAMES[tier] ?? ""}`} value={agents} max={stats.totalAgents} />
          ))}
        </ul>
      </Card>
      <Card title="Webhook deliveries" wide>
        {webhooks.length === 0 && (
          <Empty>
            You have no webhooks. <a href="/docs#createWebhook">Create one</a> to be told when trust drops.
          </Empty>
        )}
        {webhooks.map((webhook) => (
          <Deliveries webhook={webhook} />
        ))}
      </Card>
    </div>
  </>
);
