import { importJWK, SignJWT } from "jose";
import { generateAgentKey } from "../../sdk/src/http/signer.ts";
import { admin, answered, client, unique } from "./http.ts";

export async function newProvider() {
  const [key, domain] = [await generateAgentKey("P-256"), `${unique("provider")}.example.com`];
  const { provider, apiKey } = await answered(
    admin.post("/v1/admin/providers", { domain, keys: [key.publicKey] }),
    201,
  );
  const state = async (agent, claims = {}, by = key) =>
    new SignJWT({
      iss: domain,
      sub: agent.agentId,
      cnf: { jkt: agent.key.keyId },
      exp: Math.floor(Date.now() / 1000) + 3600,
      ...claims,
    })
      .setProtectedHeader({ alg: "ES256" })
      .sign(await importJWK(by.privateKey, "ES256"));
  return { ...client(apiKey), id: provider.id, domain, state };
}
