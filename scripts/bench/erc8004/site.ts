import { setTimeout as sleep } from "node:timers/promises";
import pg from "pg";
import { erc8004AgentId, erc8004ReviewerId } from "../../../sdk/src/erc8004.ts";
import { createClient, type RegistryClient } from "../../../sdk/src/rest/client.ts";
import type { Lifetime } from "../../process/lifetime.ts";
import type { LocalInfo } from "../../stack/data-folder.ts";
import { OwnStack } from "../own-stack.ts";
import { median } from "../quantile.ts";
import { GeneratedNode } from "./node.ts";
import { BUSIEST_REVIEWER, POPULAR_AGENT, populate, type Population, reviewerAt, SCORED_FLAG } from "./population.ts";

const CHAIN_ID = 8453;
const ROUNDS = 9;
const ANCHORS = [0, 1, 100, 101, 102].map(reviewerAt);
const SETTINGS = { ERC8004_TAGS: `${SCORED_FLAG}=0..1`, RPC_REQUESTS_PER_SECOND: "2000", POLL_INTERVAL_MS: "100" };

/** `npm start -- --follow base=<url>` on a generated chain. */
export class Site {
  readonly population: Population;
  readonly #node: GeneratedNode;
  readonly #info: LocalInfo;
  readonly #api: RegistryClient;
  readonly #signal: AbortSignal;

  private constructor(population: Population, node: GeneratedNode, info: LocalInfo, signal: AbortSignal) {
    this.population = population;
    this.#node = node;
    this.#info = info;
    this.#api = createClient({ url: info.apiUrl, apiKey: info.adminKey });
    this.#signal = signal;
  }

  static async start(scale: number, lifetime: Lifetime): Promise<Site> {
    const node = new GeneratedNode();
    await node.listen(lifetime);
    const population = populate(scale, node.url);
    node.mine(population.happenings, population.blocks);
    const info = await new OwnStack(lifetime, SETTINGS).start("--follow", `base=${node.url}`);
    const site = new Site(population, node, info, lifetime.signal);
    for (const address of ANCHORS)
      await site.#api.setAnchor({ path: { id: erc8004ReviewerId(CHAIN_ID, address) }, body: { weight: 1 } });
    return site;
  }

  /** Gives the seconds until the chain has been read, and throws unless all of it is there. */
  async backfill(): Promise<number> {
    const started = performance.now();
    this.#node.open();
    for (let toldAt = started; ; await sleep(250, undefined, { signal: this.#signal })) {
      const [chain] = (await this.#api.getErc8004()).chains;
      if (chain?.stale === false) break;
      if (performance.now() - toldAt < 30_000) continue;
      toldAt = performance.now();
      console.error(
        `  ${chain?.problem ?? `${(100 * Number(chain?.progress)).toFixed(0)}%, ${chain?.secondsLeft} s left`}`,
      );
    }
    const seconds = (performance.now() - started) / 1000;

    const { agents, feedbacks } = this.population;
    const { rows } = await this.#withSql((sql) =>
      sql.query<{ found: string }>("select count(*) || ' ' || sum(feedback_count) as found from app.erc8004_agent"),
    );
    if (rows[0]?.found !== `${agents} ${feedbacks}`)
      throw new Error(`Expected ${agents} agents and ${feedbacks} feedbacks, and found ${rows[0]?.found}`);
    return seconds;
  }

  /** The milliseconds from the node's answer until a new feedback is committed: the busiest reviewer's, and a tenth. */
  timeFeedback(): Promise<{ busiest: number; tenth: number }> {
    return this.#withSql(async (sql) => {
      const timed = async (token: number): Promise<number> => {
        const feedback = { token, reviewer: BUSIEST_REVIEWER, tag: SCORED_FLAG, value: 1 };
        const block = this.#node.mine([feedback], 1);
        while ((await sql.query("select from app.erc8004_chain where block >= $1", [block])).rowCount === 0)
          await sleep(2, undefined, { signal: this.#signal });
        return performance.now() - this.#node.answeredAt;
      };
      // The newest agents, which have next to no other feedback.
      const quiet = Array.from({ length: ROUNDS }, (_, round) => this.population.agents - 1 - round);
      const nine = quiet.flatMap((token) => Array.from({ length: 9 }, () => token));
      this.#node.mine(
        nine.map((token) => ({ token, reviewer: BUSIEST_REVIEWER, tag: SCORED_FLAG, value: 1 })),
        1,
      );
      await timed(POPULAR_AGENT);

      const [busiest, tenth]: [number[], number[]] = [[], []];
      for (const token of quiet) {
        busiest.push(await timed(POPULAR_AGENT));
        tenth.push(await timed(token));
      }
      const { feedback } = await this.#api.listErc8004Feedback({
        path: { id: erc8004AgentId(CHAIN_ID, POPULAR_AGENT) },
      });
      if (feedback[0]?.status !== "scored") throw new Error("The feedback that was timed is not scored");
      return { busiest: median(busiest), tenth: median(tenth) };
    });
  }

  /** The median of several requests, in milliseconds, and the last one's status. */
  async timePath(path: string): Promise<{ ms: number; slowest: number; status: number }> {
    const [times, headers] = [[] as number[], { "x-api-key": this.#info.adminKey }];
    let status = 0;
    for (let round = 0; round < ROUNDS; round++) {
      const started = performance.now();
      const response = await fetch(this.#info.apiUrl + path, { headers, signal: this.#signal });
      await response.arrayBuffer();
      times.push(performance.now() - started);
      ({ status } = response);
    }
    return { ms: median(times), slowest: Math.max(...times), status };
  }

  async #withSql<Result>(work: (sql: pg.Client) => Promise<Result>): Promise<Result> {
    const sql = new pg.Client(this.#info.databaseUrl);
    await sql.connect();
    return work(sql).finally(() => sql.end());
  }
}
