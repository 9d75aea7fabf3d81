import { expect } from "chai";
import { createSigner, generateAgentKey } from "../../sdk/src/http/signer.ts";
import { admin, answered, anyone, countBy } from "./http.ts";
import { stack } from "./stack.ts";

export const GOOD = { success: true, rating: 0.9, latencyMs: 200 };
export const BAD = { success: false, rating: 0.1, latencyMs: 200 };

export const rate = (caller, agentId: string, said = GOOD) => caller.post("/v1/feedback", { agentId, ...said });

export async function rateOften(caller, agentId: string, count: number, said = GOOD) {
  let last;
  for (let given = 0; given < count; given++) last = await answered(rate(caller, agentId, said), 201);
  return last;
}

export const healthOf = (agentId: string) => answered(anyone.get(`/v1/agents/${encodeURIComponent(agentId)}/health`));

export async function newProfile(account, fields = {}) {
  return (await answered(account.post("/v1/agents", { name: "An agent", ...fields }), 201)).agent.agentId;
}

/** An agent of this account that can `post` signed requests. */
export async function ratingAgent(account, fields = {}) {
  const { publicKey, privateKey } = await generateAgentKey();
  const agentId = await newProfile(account, { publicKey, ...fields });
  const signer = await createSigner({ privateKey, agentId });
  async function post(path: string, body) {
    const response = await signer.fetch(`${stack.url}${path}`, { method: "POST", body: JSON.stringify(body) });
    return { status: response.status, body: await response.json() };
  }
  return { agentId, post };
}

export const review = () => answered(admin.post("/v1/admin/review"));

/** Ten ratings are taken, and the other sixteen are refused as spam. */
export async function rateInALoop(caller, agentId: string, said = GOOD) {
  const statuses = [];
  for (let given = 0; given < 26; given++) statuses.push((await rate(caller, agentId, said)).status);
  expect(countBy(statuses, String)).to.deep.equal({ 201: 10, 429: 16 });
}
