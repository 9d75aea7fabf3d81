/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import { z } from "@hono/zod-openapi";
import type { FC } from "hono/jsx";
import type { Schemas } from "../../../sdk/src/index.ts";
import { accountLabelOf, INBOX_KINDS, type InboxKind, MOST_COUNTED } from "../../accounts/index.ts";
import { anyCase, PAGE_QUERY, PublicId } from "../../core/index.ts";
import { listingsOf } from "../../search/index.ts";
import { Card, count, Pill, Title } from "../parts/common.tsx";
import { Entries, Entry, Tabs } from "../parts/entries.tsx";
import { Action } from "../parts/forms.tsx";
import { Pager } from "../parts/pager.tsx";
import { pathWith } from "../site/address.ts";
import { form, Ticked } from "../site/form.ts";
import { page } from "../site/page.ts";
import type { Served } from "../site/site.ts";
import type { Tone } from "../tones.ts";
import { evidenceHref, PATHS } from "./paths.ts";

type Item = Schemas["InboxItem"];

const LONGEST_SUMMARY = 240;

const KINDS: Record<InboxKind, { one: string; many: string; tone: Tone }> = {
  report: { one: "Report", many: "Reports", tone: "bad" },
  dispute: { one: "Dispute", many: "Disputes", tone: "fair" },
  quarantine: { one: "Quarantine", many: "Quarantines", tone: "mixed" },
  dead_webhook: { one: "Dead webhook", many: "Dead webhooks", tone: "unknown" },
  stuck_write: { one: "Stuck write", many: "Stuck writes", tone: "unknown" },
};

function hrefOf({ kind, id }: Item): string | undefined {
  if (kind === "quarantine") return evidenceHref(id);
  return kind === "report" ? `${PATHS.reports}/${id}` : kind === "dispute" ? `${PATHS.disputes}/${id}` : undefined;
}

function shortened(text: string): string {
  const letters = [...text];
  return letters.length > LONGEST_SUMMARY ? `${letters.slice(0, LONGEST_SUMMARY).join("")}…` : text;
}

const Waiting: FC<{ item: Item; name: string | undefined; isAdmin: boolean }> = ({ item, name, isAdmin }) => {
  const [{ kind, id, since, agentId, summary, facts }, href] = [item, hrefOf(item)];
  const accountId = typeof facts.accountId === "string" ? facts.accountId : undefined;
  const webhook = `${PATHS.inbox}/webhooks/${id}`;
  return (
    <Entry
      time={since}
      head={
        <>
          <Pill tone={KINDS[kind].tone}>{KINDS[kind].one}</Pill>
          <b>
            <bdi>{name ?? agentId ?? (accountId ? accountLabelOf(accountId) : "The registry's upkeep")}</bdi>
          </b>
          {(name ?? !href) && <code class="note">{agentId ?? id}</code>}
        </>
      }
    >
      <p>
        <bdi>{shortened(summary)}</bdi>
      </p>
      {href && (
        <div class="actions">
          <a href={href} aria-label={`Decide the ${kind} about ${agentId}`}>
            Decide
          </a>
        </div>
      )}
      {kind === "stuck_write" && (
        <p class="note">
          It is tried again by itself. Check that a worker runs, that the node answers, and that the relayer has funds.
        </p>
      )}
      {kind === "dead_webhook" && !isAdmin && (
        <p class="note">Its account or an admin can enable it again, or switch it off.</p>
      )}
      {kind === "dead_webhook" && isAdmin && (
        <div class="actions">
          <Action action={webhook} hidden={{ enabled: "true" }} look="plain" about={id}>
            Keep it on
          </Action>
          <Action action={webhook} look="plain" about={id}>
            Switch it off
          </Action>
          <a href={`${PATHS.accounts}/${accountId}`}>Its account</a>
        </div>
      )}
    </Entry>
  );
};

export const inboxPages: Served[] = [
  page({
    operationId: "showInbox",
    path: PATHS.inbox,
    summary: "All that waits for staff, oldest first",
    audience: "staff",
    menu: { group: "Staff", label: "Inbox" },
    query: z.object({ kind: anyCase(INBOX_KINDS).optional().describe("Only this kind"), ...PAGE_QUERY }),
    async show({ api, db, caller, query }) {
      const { items, counts, nextCursor } = await api.getInbox({ query });
      const names = await listingsOf(
        db,
        items.flatMap(({ agentId }) => agentId ?? []),
      );
      const tab = (
        kind: InboxKind | undefined,
        text: string,
        numbers: number[],
      ): Parameters<typeof Tabs>[0]["tabs"][number] => ({
        href: pathWith(PATHS.inbox, { kind }),
        text: (
          <>
            {text}{" "}
            <b>
              {count(numbers.reduce((sum, one) => sum + one))}
              {numbers.includes(MOST_COUNTED) && "+"}
            </b>
          </>
        ),
        isOpen: kind === query.kind,
      });
      const content = (
        <>
          <Title text="Inbox">What waits for a decision, or has stopped working.</Title>
          <Card title="Oldest first">
            <Tabs
              label="Kinds"
              tabs={[
                tab(undefined, "All", Object.values(counts)),
                ...INBOX_KINDS.map((kind) => tab(kind, KINDS[kind].many, [counts[kind] ?? 0])),
              ]}
            />
            <Entries
              label="Waiting"
              empty="Nothing waits here."
              items={items.map((item) => (
                <Waiting item={item} name={names.get(item.agentId ?? "")?.name} isAdmin={caller.isAdmin} />
              ))}
            />
            <Pager next={nextCursor} />
          </Card>
        </>
      );
      return { title: "Inbox", section: "Console", content };
    },
  }),
  form({
    operationId: "submitDeadWebhook",
    path: `${PATHS.inbox}/webhooks/{id}`,
    summary: "Enables or disables a dead webhook, which takes it out of the inbox",
    audience: "admin",
    params: z.object({ id: PublicId }),
    fields: z.object({ enabled: Ticked }),
    async submit({ api, params, fields }) {
      const { webhook } = await api.updateWebhook({ path: params, body: fields });
      return {
        notice: webhook.enabled ? "The webhook is on, and gets the next message." : "The webhook is switched off.",
      };
    },
  }),
];
