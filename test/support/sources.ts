import { admin, answered, unique } from "./http.ts";

export const newSourceId = () => `rater:${unique("test")}`;
export const recompute = () => answered(admin.post("/v1/admin/sources/recompute"));
export const setAnchor = (id: string, weight: number | null) =>
  answered(admin.put(`/v1/admin/sources/${encodeURIComponent(id)}`, { weight }));
export const weightOf = async (id: string) =>
  (await answered(admin.get(`/v1/admin/sources/${encodeURIComponent(id)}`))).source.weight;
export const explain = (agentId: string) =>
  answered(admin.get(`/v1/score/explain?agentId=${encodeURIComponent(agentId)}`));

export async function newAnchor(weight = 1) {
  return (await setAnchor(newSourceId(), weight)).source.id;
}

export const upload = (body, type = "text/csv", query = "") =>
  admin.post(`/v1/admin/import${query}`, body, { "content-type": type });

/** Imports [source, agent, kind, days ago] rows. */
export function importRatings(rows) {
  const lines = rows.map(([source, agentId, kind = "positive", days = 0]) =>
    JSON.stringify({
      source,
      agentId,
      kind,
      details: unique("rating"),
      occurredAt: new Date(Date.now() - days * 86_400_000),
    }),
  );
  return answered(upload(lines.join("\n"), "application/x-ndjson"));
}

/** Imports payments by these sources in turn, of which the given share fail, evenly over the days up to `until` ago. */
export async function importPayments(sources: string[], agentId: string, { count, failing = 0, days = 0, until = 0 }) {
  const failures = (payments) => Math.floor(payments * failing + 1e-9);
  const lines = Array.from({ length: count }, (_, index) => {
    const isBad = failures(index + 1) > failures(index);
    return JSON.stringify({
      source: sources[index % sources.length],
      agentId,
      kind: isBad ? "negative" : "positive",
      eventType: isBad ? "failed_payment" : "payment_success",
      details: unique("payment"),
      occurredAt: new Date(Date.now() - (until + days * (1 - index / count)) * 86_400_000),
    });
  });
  await answered(upload(lines.join("\n"), "application/x-ndjson"));
  return agentId;
}

/** Gives an id the record that makes it `good` or `poor`, by two anchors. */
export async function withVerdict(level: "good" | "poor", agentId: string) {
  const sources = [await newAnchor(), await newAnchor()];
  return importPayments(sources, agentId, { count: 40, failing: level === "poor" ? 0.5 : 0 });
}
