import { createSigner, generateAgentKey } from "../../sdk/src/http/signer.ts";
import { claimMessage } from "../../sdk/src/claim.ts";
import { admin, answered, anyone, client } from "./http.ts";
import { stack } from "./stack.ts";

export const pathOf = (agentId: string, rest = "") => `/v1/agents/${encodeURIComponent(agentId)}${rest}`;
export const overview = (agentId: string) => answered(anyone.get(pathOf(agentId)));
export const claim = (account, agentId?: string, fields = {}) =>
  account.post("/v1/agents", { name: "An agent", agentId, ...fields });

/** The headers that sign a request to the API. */
export async function signedHeaders(signer, method: string, path: string, body?, url = stack.url) {
  const request = await signer.sign(new Request(url + path, { method, body: body && JSON.stringify(body) }));
  return Object.fromEntries(request.headers);
}

/** A client of the API that signs each request with this key. */
export async function signing(key, { url, ...options } = {}) {
  const signer = await createSigner({ privateKey: key.privateKey, ...options });
  const send = async (method, path, body?) =>
    client(undefined, url).send(method, path, body, await signedHeaders(signer, method, path, body, url));
  return { signer, post: (path, body?) => send("POST", path, body), delete: (path) => send("DELETE", path) };
}

/** A profile with a bound key. */
export async function keyedAgent(account, fields = {}, curve?) {
  const key = await generateAgentKey(curve);
  const { agentId } = (await answered(claim(account, undefined, { publicKey: key.publicKey, ...fields }), 201)).agent;
  const caller = await signing(key);
  await answered(caller.post(pathOf(agentId, "/key/bind")));
  return { ...caller, agentId, key };
}

export async function proofBy(wallet, account, agentId: string, lifeSeconds = 600) {
  const expiresAt = Math.floor(Date.now() / 1000) + lifeSeconds;
  return {
    expiresAt,
    signature: await wallet.signMessage({ message: claimMessage({ accountId: account.id, agentId, expiresAt }) }),
  };
}

export const addReceipt = async (account, agentId: string, result = "success") =>
  (await answered(account.post("/v1/receipts", { agentId, action: "files.read", result }), 201)).receipt;

/** Claims an id with this holder's signature. */
export const claimAs = async (holder, account, agentId: string, fields = {}) =>
  claim(account, agentId, { proof: await proofBy(holder, account, agentId), ...fields });

export const decide = (verb: "ban" | "quarantine" | "reactivate", agentId: string) =>
  answered(admin.post(pathOf(agentId, `/${verb}`), { reason: "Decided by a test" }));
