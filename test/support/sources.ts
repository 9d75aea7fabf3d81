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
