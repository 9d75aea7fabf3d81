/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import { z } from "@hono/zod-openapi";
import type { FC } from "hono/jsx";
import type { Output } from "../../../sdk/src/index.ts";
import { accountLabelOf } from "../../accounts/index.ts";
import { TIER_NAMES } from "../../gates/index.ts";
import { Bar } from "../parts/charts.tsx";
import { Card, count, plural, sentence, Title } from "../parts/common.tsx";
import { Field, Form } from "../parts/forms.tsx";
import { isIn } from "../site/audience.ts";
import { form } from "../site/form.ts";
import { page } from "../site/page.ts";
import { type Served, SIGN_IN_PATH } from "../site/site.ts";
import { SignIn, SignInQuery } from "./sign-in.tsx";

const Share: FC<{ label: string; value: number; max: number }> = ({ label, value, max }) => (
  <li>
    <span>{label}</span>
    <Bar value={value} max={max} />
    <span>
      {count(value)} of {count(max)}
    </span>
  </li>
);

const Account: FC<{ usage: Output<"getUsage">; stats: Output<"getStats">; isAdmin: boolean }> = ({
  usage,
  stats,
  isAdmin,
}) => (
  <>
    <Title text="Your account">
      <code>{usage.accountId}</code>
    </Title>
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
      <Card title="How others see you" wide>
        <p>
          Your evidence is shown under the name{" "}
          <b>
            <bdi>{usage.publicName ?? accountLabelOf(usage.accountId)}</bdi>
          </b>
          .
        </p>
        {!isAdmin && (
          <Form action="/account/public-name" inRow>
            <Field
              label="Public name"
              name="publicName"
              value={usage.publicName}
              hint="Leave it empty to go by your account's number."
            />
            <button>Save</button>
          </Form>
        )}
      </Card>
    </div>
  </>
);

export const accountPages: Served[] = [
  page({
    operationId: "showKeyForm",
    path: SIGN_IN_PATH,
    summary: "Asks for an API key, or shows the usage of the account that is signed in",
    audience: "anyone",
    menu: { group: "Account", label: "Usage and name", audience: "account" },
    query: SignInQuery,
    async show({ api, caller, query }) {
      if (!caller || !isIn("account", caller) || query.refused)
        return { title: "Sign in", section: caller ? undefined : "Console", content: <SignIn {...query} /> };
      const [usage, stats] = await Promise.all([api.getUsage(), api.getStats()]);
      return {
        title: "Your account",
        section: "Console",
        content: <Account {...{ usage, stats }} isAdmin={caller.isAdmin} />,
      };
    },
  }),
  form({
    operationId: "submitPublicName",
    path: "/account/public-name",
    summary: "Chooses the account's public name",
    audience: "account",
    fields: z.object({ publicName: z.string().optional() }),
    async submit({ api, fields }) {
      const { publicName } = await api.setPublicName({ body: { publicName: fields.publicName ?? null } });
      return { notice: publicName === null ? "You have no public name now." : `Others now see you as ${publicName}.` };
    },
  }),
];
