/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import { z } from "@hono/zod-openapi";
import type { FC } from "hono/jsx";
import { PAGE_QUERY } from "../../core/index.ts";
import { Card, Title } from "../parts/common.tsx";
import { Entries, Entry, Quote } from "../parts/entries.tsx";
import { Field, Form } from "../parts/forms.tsx";
import { Pager } from "../parts/pager.tsx";
import { form } from "../site/form.ts";
import { page } from "../site/page.ts";
import type { Served } from "../site/site.ts";
import { evidenceHref, PATHS } from "./paths.ts";
import { ReasonField, Reasoned, WITH_REASON } from "./reasons.tsx";

const VERBS = {
  ban: { folded: "Ban", button: "Ban it", done: "is banned" },
  quarantine: { folded: "Quarantine", button: "Quarantine it", done: "is in quarantine until staff lift that" },
  reactivate: { folded: "Lift", button: "Lift it", done: "is neither banned nor in quarantine now" },
};
type Verb = keyof typeof VERBS;

const PUBLIC_REASON = "Anyone can read it.";

export const Overrule: FC<{ id: string; verb: Verb }> = ({ id, verb }) => (
  <Reasoned
    action={PATHS.standing}
    hidden={{ id, verb }}
    folded={VERBS[verb].folded}
    hint={PUBLIC_REASON}
    isGrave={verb === "ban"}
  >
    {VERBS[verb].button}
  </Reasoned>
);

export const standingPages: Served[] = [
  page({
    operationId: "showBanned",
    path: PATHS.banned,
    summary: "The banned agents, wallets and origins",
    audience: "staff",
    menu: { group: "Staff", label: "Banned" },
    query: z.object(PAGE_QUERY),
    async show({ api, query }) {
      const { banned, nextCursor } = await api.listBanned({ query });
      const content = (
        <>
          <Title text="Banned">Every check and every payment refuses what is banned, until staff lift the ban.</Title>
          <Card title="Ban an agent, a wallet or an origin">
            <Form action={PATHS.standing} hidden={{ verb: "ban" }}>
              <Field
                label="Whom"
                name="id"
                required
                placeholder="https://shop.example"
                hint="A wallet or an origin need not be known here. A URL bans its whole origin."
              />
              <ReasonField hint={PUBLIC_REASON} />
              <button class="danger">Ban</button>
            </Form>
          </Card>
          <Card title="Bans, newest first">
            <Entries
              label="Bans"
              empty="Nothing is banned."
              items={banned.map(({ agentId, reason, manual, since }) => (
                <Entry
                  time={since}
                  head={
                    <>
                      <a href={evidenceHref(agentId)}>
                        <b>
                          <bdi>{agentId}</bdi>
                        </b>
                      </a>
                      <span class="note">{manual ? "By staff" : "By the daily review"}</span>
                    </>
                  }
                >
                  <Quote text={reason} />
                  <div class="actions">
                    <Overrule id={agentId} verb="reactivate" />
                  </div>
                </Entry>
              ))}
            />
            <Pager next={nextCursor} />
          </Card>
        </>
      );
      return { title: "Banned", section: "Console", content };
    },
  }),
  form({
    operationId: "submitStanding",
    path: PATHS.standing,
    summary: "Bans or quarantines, or lifts either",
    audience: "staff",
    fields: z.object({
      id: z.string().describe("An agent's id, a wallet or a URL"),
      verb: z.enum(Object.keys(VERBS) as [Verb]),
      ...WITH_REASON,
    }),
    async submit({ api, fields: { id, verb, reason } }) {
      const { agentId } = await api[`${verb}Agent`]({ path: { id }, body: { reason } });
      return { notice: `${agentId} ${VERBS[verb].done}.` };
    },
  }),
];
