import { PUBLIC_URL } from "../support/app.ts";

const AGENT = "agent:accused";

/** Has an owner sign in, reply and dispute, and a moderator void a piece. Gives the requests that read it back. */
export async function useCases(as, url: string, keys: Record<"admin" | "owner" | "critic", string>) {
  const [owner, path] = [as(keys.owner), `/v1/agents/${AGENT}`];
  const { apiKey } = await as(keys.admin)("POST", "/v1/admin/staff", { name: "Moderator", role: "moderator" });
  await owner("POST", "/v1/agents", { agentId: AGENT, name: "Accused" });
  for (const eventType of ["failed_payment", "security_flag"])
    await as(keys.critic)("POST", "/v1/events", { agentId: AGENT, kind: "negative", eventType });

  const pieces = (await owner("GET", `${path}/evidence`)).evidence.map(({ id }) => `${path}/evidence/${id}`);
  await owner("PUT", `${pieces[0]}/reply`, { text: "Refunded" });
  await owner("POST", `${pieces[0]}/disputes`, { reason: "It was paid" });
  const { dispute } = await owner("POST", `${pieces[1]}/disputes`, { reason: "It was another agent" });
  await as(apiKey)("POST", `/v1/admin/disputes/${dispute.id}/uphold`, { reason: "The logs agree" });

  const body = new URLSearchParams({ key: keys.owner });
  await fetch(`${url}/account`, { method: "POST", body, headers: { origin: PUBLIC_URL }, redirect: "manual" });

  const ofOwner = [`${path}/evidence?show=all`, `${path}/replies`, `${path}/timeline`, "/v1/account/disputes"];
  return [
    ...ofOwner.map((read) => ({ path: read, key: keys.owner })),
    ...["inbox", "disputes"].map((list) => ({ path: `/v1/admin/${list}`, key: apiKey })),
    ...["voids", "staff"].map((list) => ({ path: `/v1/admin/${list}`, key: keys.admin })),
  ];
}
