/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import { z } from "@hono/zod-openapi";
import { type RegistryClient, RegistryError, type Schemas } from "../../sdk/src/index.ts";
import { AgentId, invalidField } from "../core/index.ts";
import { judge } from "../trust/index.ts";
import { agentHref, Card, Facts, Judged, sentence, Title } from "./parts/common.tsx";
import { Field, Form } from "./parts/forms.tsx";
import { pathWith } from "./site/address.ts";
import { Figure, form } from "./site/form.ts";
import { page } from "./site/page.ts";
import { takingKeyFromPrograms } from "./site/released-forms.ts";
import type { Served } from "./site/site.ts";
import { weightInWords } from "./wording.ts";

const located = {
  path: "/anchor",
  audience: "admin",
  query: z.object({
    source: AgentId.describe("Whose weight is chosen"),
    agentId: AgentId.optional().describe("The agent whose verdict is shown with it"),
  }),
} as const;

async function findSource(api: RegistryClient, id: string): Promise<Schemas["Source"] | undefined> {
  try {
    return (await api.getSource({ path: { id } })).source;
  } catch (error) {
    if (error instanceof RegistryError && error.status === 404) return undefined;
    throw error;
  }
}

/** A weight that was given to a bare address holds for that wallet on every chain, so it is changed there too. */
async function anchoredAddressOf(api: RegistryClient, id: string): Promise<string | undefined> {
  const address = /:(0x[\da-f]{40})$/i.exec(id)?.[1];
  return address && /^(did:pkh:)?eip155:\d+:0x/.test(id) && (await findSource(api, address))?.anchor
    ? address
    : undefined;
}

export const anchorPages: Served[] = [
  page({
    ...located,
    operationId: "showAnchorForm",
    summary: "Asks for a source's weight",
    async show({ api, db, query, now }) {
      const { source: id, agentId } = query;
      const [source, address] = await Promise.all([findSource(api, id), anchoredAddressOf(api, id)]);
      const verdict = agentId && (await judge(db, agentId, now)).verdict;
      const content = (
        <>
          <Title text="Choose an anchor">
            <code>{id}</code>
          </Title>
          <Card title="Trust this source">
            <p>
              An anchor's word counts for every agent and every user of this registry, and those whom it praises earn
              weight too. Choose only a source whose holder you know.
            </p>
            <Facts
              facts={{
                "Its weight now": weightInWords(source ?? { anchor: false, weight: 0 }),
                "Holds for": address && "This wallet on every chain, as will a change",
                "The agent's verdict": verdict && <Judged verdict={verdict} />,
              }}
            />
            <Form action={pathWith("/anchor", query)}>
              <Field
                label="Weight, from 0 to 1"
                name="weight"
                type="number"
                value={source?.anchor ? source.weight : 1}
                hint="1 counts in full. 0 silences it for good."
              />
              <p class="actions">
                <button>{source?.anchor ? "Save the weight" : "Make it an anchor"}</button>
                {source?.anchor && (
                  <button class="plain" name="remove" value="true">
                    Make it an ordinary source
                  </button>
                )}
              </p>
            </Form>
            <p>
              {agentId ? (
                <a href={agentHref(agentId)}>Back to the agent</a>
              ) : (
                <a href="/erc8004/reviewers">Back to the reviewers</a>
              )}
            </p>
          </Card>
        </>
      );
      return { title: "Choose an anchor", section: "Console", content };
    },
  }),
  takingKeyFromPrograms(
    form({
      ...located,
      operationId: "chooseAnchor",
      summary: "Gives a source the form's `weight`, or with `remove` makes it an ordinary source",
      fields: z.object({ weight: z.string().optional(), remove: z.string().optional() }),
      async submit({ api, db, query: { source: id, agentId }, fields, now }) {
        const weight = fields.remove ? null : Figure.safeParse(fields.weight).data;
        if (weight === undefined) throw invalidField("weight", "Expected a number from 0 to 1");
        const level = async (): Promise<string | undefined> =>
          agentId && sentence((await judge(db, agentId, now)).verdict.level);
        const before = await level();
        const path = { id: (await anchoredAddressOf(api, id)) ?? id };
        const { source } = await api.setAnchor({ path, body: { weight } });
        const after = await level();
        const state =
          weight === null
            ? "It is an ordinary source now."
            : weight === 0
              ? "It is silenced now."
              : `It is an anchor now, of weight ${source.weight}.`;
        const change = before === after ? `is still ${after}` : `went from ${before} to ${after}`;
        return {
          notice: `${state} ${after ? `The agent's verdict ${change}. ` : ""}What others earn from it follows within minutes.`,
        };
      },
    }),
  ),
];
