import { stringify } from "csv-stringify/sync";
import { kindOf } from "../../../api/trust/evidence/points.ts";
import type { OffChainApp, Workbench } from "../workbench.ts";
import type { Cut } from "./protocol.ts";
import type { Rating } from "./ratings.ts";

const idOf = (user: string): string => `user:${user}`;
/** The server's clock stands at the cut, so the file's own times can be imported. */
const clockAt = (cut: Cut) => (): Date => new Date(cut.time * 1000);

async function importRatings(app: OffChainApp, ratings: Rating[]): Promise<void> {
  const rows = ratings.map(({ rater, rated, value, time }) => [
    idOf(rater),
    idOf(rated),
    kindOf(value),
    "rating",
    new Date(time * 1000).toISOString(),
  ]);
  await app.call(
    "POST",
    "/v1/admin/import",
    stringify([["source", "agentId", "kind", "eventType", "occurredAt"], ...rows]),
    "text/csv",
  );
}

/** Imports the past and sets the anchors, once for all attacks on a cut. */
export async function prepareCut(bench: Workbench, cut: Cut): Promise<void> {
  await bench.reset("cut");
  const app = await bench.open("cut", clockAt(cut));
  try {
    for (const anchor of cut.anchors)
      await app.call("PUT", `/v1/admin/sources/${encodeURIComponent(idOf(anchor))}`, '{"weight": 1}');
    await importRatings(app, cut.past);
  } finally {
    await app.close();
  }
}

export interface Figures {
  score: number;
  reliability: { value: number };
}

/** Every labelled user's figures under an attack, through the API, on a copy of the prepared cut. */
export async function scoresUnder(bench: Workbench, cut: Cut, attack: Rating[]): Promise<Map<string, Figures>> {
  await bench.reset("attacked", "cut");
  const app = await bench.open("attacked", clockAt(cut));
  try {
    await importRatings(app, attack);
    await app.call("POST", "/v1/admin/sources/recompute");
    const scoreOf = async (user: string): Promise<[string, Figures]> => [
      user,
      await app.call<Figures>("GET", `/v1/score?agentId=${encodeURIComponent(idOf(user))}`),
    ];
    return new Map(await Promise.all([...cut.good, ...cut.bad].map(scoreOf)));
  } finally {
    await app.close();
  }
}
