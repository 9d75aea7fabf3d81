/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import { z } from "@hono/zod-openapi";
import type { FC } from "hono/jsx";
import type { RegistryClient } from "../../sdk/src/rest/client.ts";
import { AgentId, type Endpoint, endpoint } from "../core/index.ts";
import { judge, type Verdict } from "../trust/index.ts";
import { pathWith } from "./erc8004/frame.tsx";
import { asForm, asPage, type PageOptions, readForm, shown, type ShownPage, withKey } from "./pages.ts";
import { agentHref, Card, Facts, Judged } from "./parts/common.tsx";

const FRAME = { title: "Choose an anchor", section: "ERC-8004" } as const;

const Query = z.object({
  source: AgentId,
  agentId: AgentId.optional().describe("The agent whose verdict is shown afterwards"),
});
type Query = z.infer<typeof Query>;

const AnchorForm: FC<{ query: Query; error?: string }> = ({ query, error }) => (
  <>
    <section class="title">
      <h1>Choose an anchor</h1>
      <code>{query.source}</code>
    </section>
    <Card title="Trust this reviewer">
      <p>
        An anchor's feedback counts for every agent and every user of this registry, and those whom it praises earn
        weight too. Choose only a wallet whose holder you know.
      </p>
      <form class="filters" method="post" action={pathWith("/anchor", query)}>
        <div>
          <label for="weight">Weight, from 0 to 1</label>
          <input id="weight" name="weight" type="number" min="0" max="1" step="any" value="1" required />
        </div>
        <div>
          <label for="key">The admin's key</label>
          <input id="key" name="key" type="password" autocomplete="current-password" required />
        </div>
        <p>
          <button>Make it an anchor</button>
          <button class="plain" name="remove" value="true">
            Make it an ordinary source
          </button>
        </p>
      </form>
      {error && (
        <p class="callout bad" role="alert">
          {error}
        </p>
      )}
      <p class="note">
        The key is used for this one request, and is not kept. After <code>npm start</code> it is <code>adminKey</code>{" "}
        in <code>data/local.json</code>.
      </p>
    </Card>
  </>
);

const Chosen: FC<{ query: Query; weight: number | null; before: Verdict | undefined; after: Verdict | undefined }> = ({
  query: { source, agentId },
  weight,
  before,
  after,
}) => (
  <>
    <section class="title">
      <h1>{weight === null ? "It is an ordinary source now" : `It is an anchor now, of weight ${weight}`}</h1>
      <code>{source}</code>
    </section>
    <Card title="What follows">
      {before && after && (
        <Facts facts={{ "Verdict before": <Judged verdict={before} />, "Verdict now": <Judged verdict={after} /> }} />
      )}
      <p class="note">Its own feedback counts by its new weight already. What others earn follows within minutes.</p>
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

export function anchorPages({ callApi }: PageOptions): Endpoint[] {
  return [
    endpoint({
      ...asPage,
      operationId: "showAnchorForm",
      path: "/anchor",
      summary: "Asks for a source's weight and the admin's key",
      query: Query,
      handle: ({ query }) => shown(FRAME, <AnchorForm query={query} />),
    }),
    endpoint({
      ...asForm,
      operationId: "chooseAnchor",
      path: "/anchor",
      summary: "Gives a source the form's `weight`, with the admin's `key`",
      query: Query,
      async handle({ db, query, now, request }) {
        const form = await readForm(request);
        const refused = (error: string): ShownPage => shown(FRAME, <AnchorForm query={query} error={error} />);
        const weight = form.has("remove") ? null : Number(form.get("weight")?.trim() || NaN);
        if (weight !== null && !(weight >= 0 && weight <= 1)) return refused("The weight is a number from 0 to 1.");
        const verdict = async (): Promise<Verdict | undefined> =>
          query.agentId === undefined ? undefined : (await judge(db, query.agentId, now)).verdict;

        async function choose(api: RegistryClient): Promise<ShownPage> {
          const before = await verdict();
          await api.setAnchor({ path: { id: query.source }, body: { weight } });
          return shown(FRAME, <Chosen {...{ query, weight, before, after: await verdict() }} />);
        }
        return withKey({ callApi, request, form }, choose, refused);
      },
    }),
  ];
}
