import { createWalletClient, http } from "viem";
import { generatePrivateKey, privateKeyToAccount } from "viem/accounts";
import { z } from "zod";
import { signRegistration } from "../../../sdk/src/index.ts";
import { readPublicData } from "../public-data.ts";
import type { StackClient } from "../stack-client.ts";
import type { ExpectedAgent } from "./expected-agent.ts";

const AGENTS = "/v1/trust-registry/agents";
const OPERATOR = "did:example:did-test-suite";
const NAMED_ADDRESS = /(?<=^did:(?:ethr|pkh):(?:.*:)?)0x[0-9a-f]{40}$/i;

const DidSamples = z.object({ dids: z.array(z.string()).min(1), invalidDid: z.array(z.string()) });
export type DidSamples = z.infer<typeof DidSamples>;

export interface DidOutcome {
  /** In the order of registration. */
  agents: ExpectedAgent[];
  registered: number;
  refusedByName: number;
  signed: number;
  refusedAsInvalid: number;
  differences: string[];
}

export function readDids(): DidSamples {
  return readPublicData("w3c-dids.json", (text) => DidSamples.parse(JSON.parse(text)));
}

/** Offers each DID over REST. One that names a wallet must be refused, and is then offered with a wallet of our own. */
export async function registerDids(stack: StackClient, { dids, invalidDid }: DidSamples): Promise<DidOutcome> {
  const outcome: DidOutcome = {
    agents: [],
    registered: 0,
    refusedByName: 0,
    signed: 0,
    refusedAsInvalid: 0,
    differences: [],
  };
  const register = async (did: string, operatorDid: string, authorizations: object[] = []): Promise<void> => {
    await stack.write(AGENTS, { agentDid: did, operatorDid, authorizations });
    outcome.agents.push({ did, operatorDid, capabilities: [], totalActions: 0, successfulActions: 0 });
  };

  for (const did of dids) {
    const address = NAMED_ADDRESS.exec(did)?.[0].toLowerCase();
    if (address === undefined) {
      await register(did, OPERATOR);
      outcome.registered++;
      continue;
    }
    const { status, body } = await stack.request(AGENTS, { agentDid: did, operatorDid: OPERATOR });
    const isNamed = body.code === "did_proof_required" && String(body.detail).toLowerCase().includes(address);
    if (status === 403 && isNamed) outcome.refusedByName++;
    else outcome.differences.push(`${did} names a wallet, and got ${status}: ${JSON.stringify(body)}`);

    const account = privateKeyToAccount(generatePrivateKey());
    const ownDid = did.replace(NAMED_ADDRESS, account.address);
    const operatorDid = `did:ethr:${account.address.toLowerCase()}`;
    const wallet = createWalletClient({ account, transport: http(stack.rpcUrl) });
    const call = { registry: stack.registry, agentDid: ownDid, operatorDid, capabilities: [] };
    await register(ownDid, operatorDid, [await signRegistration(wallet, call)]);
    outcome.signed++;
  }

  for (const did of invalidDid) {
    const { status, body } = await stack.request(AGENTS, { agentDid: did, operatorDid: OPERATOR });
    if (status === 400 && String(body.detail).includes("agentDid")) outcome.refusedAsInvalid++;
    else outcome.differences.push(`${did} is invalid, and got ${status}: ${JSON.stringify(body)}`);
  }
  return outcome;
}
