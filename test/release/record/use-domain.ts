import { eventually } from "../../support/eventually.ts";
import { newDomain, newKeyHolder } from "../../support/holders.ts";
import { importFile } from "../support/checkout.ts";

/** Has a domain on loopback prove a did:web and an ERC-8004 agent. Gives the path of that ERC-8004 agent. */
export async function useDomain(checkout: string, { owner, accountId, identity, token, tokenOwner }, lifetime) {
  const { claimMessage, erc8004AgentId } = await importFile(checkout, "sdk/src/index.ts");
  const holder = await newKeyHolder();
  const domain = await newDomain([{ id: "#owner", publicKeyJwk: holder.publicKey }]);
  lifetime.onStop(domain.close);

  const expiresAt = Math.floor(Date.now() / 1000) + 600;
  const signature = holder.signMessage({ message: claimMessage({ accountId, agentId: domain.did, expiresAt }) });
  await owner("POST", "/v1/agents", { agentId: domain.did, name: "Domain", proof: { expiresAt, signature } });

  const registrations = [{ agentId: token, agentRegistry: `eip155:31337:${identity.target}` }];
  domain.routes["/.well-known/agent-registration.json"] = JSON.stringify({ registrations });
  const file = JSON.stringify({ name: "Hosted", services: [{ name: "MCP", endpoint: `${domain.url}/mcp` }] });
  await identity.register(token, `data:application/json;base64,${btoa(file)}`, tokenOwner);
  const tokenPath = `/v1/agents/${erc8004AgentId(31_337, token)}`;
  await eventually(async () => (await owner("GET", tokenPath)).erc8004.provenDomains.length > 0);

  return tokenPath;
}
