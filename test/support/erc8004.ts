import { randomBytes } from "node:crypto";
import { readArtifact } from "../../scripts/deploy/artifacts.ts";
import { erc8004AgentId, erc8004ReviewerId } from "../../sdk/src/index.ts";
import { owner } from "./chain.ts";
import { eventually } from "./eventually.ts";
import { answered, anyone } from "./http.ts";
import { setAnchor } from "./sources.ts";
import { stack } from "./stack.ts";

const CHAIN_ID = 31337;
const { abi } = readArtifact("Erc8004Events");
let nextToken = 0;

export const newAddress = () => `0x${randomBytes(20).toString("hex")}`;
export const reviewerId = (address) => erc8004ReviewerId(CHAIN_ID, address);
export const embedded = (file) =>
  `data:application/json;base64,${Buffer.from(JSON.stringify(file)).toString("base64")}`;

export async function anchoredReviewer() {
  const address = newAddress();
  await setAnchor(reviewerId(address), 1);
  return address;
}

function emitFrom(address, functionName, ...args) {
  return owner().writeContract({
    address,
    abi,
    functionName,
    args,
    gas: 16_000_000n,
  });
}

export async function newToken(uri = "", holder = newAddress()) {
  const tokenId = nextToken++;
  const id = erc8004AgentId(CHAIN_ID, tokenId);
  const identity = (name, ...args) => emitFrom(stack.env.ERC8004_IDENTITY, name, tokenId, ...args);
  const reputation = (name, ...args) => emitFrom(stack.env.ERC8004_REPUTATION, name, tokenId, ...args);
  await identity("register", uri, holder);
  return {
    id,
    registration: { agentId: tokenId, agentRegistry: `eip155:${CHAIN_ID}:${stack.env.ERC8004_IDENTITY}` },
    owner: holder,
    identity,
    rate: (reviewer, value, { tag = "starred", decimals = 0, times = 1 } = {}) =>
      reputation("rate", reviewer, value, decimals, tag, times),
    revoke: (reviewer, index) => reputation("revoke", reviewer, index),
    respond: (reviewer, index, responder, uri) => reputation("respond", reviewer, index, responder, uri),
    /** The agent's public answer, once every log so far has been applied. */
    read: async () => applied().then(() => answered(anyone.get(`/v1/agents/${id}`))),
    health: async () => applied().then(() => answered(anyone.get(`/v1/agents/${id}/health`))),
  };
}

/** Logs are applied in order, so once a new agent shows, so does all that came before. */
export async function applied() {
  const tokenId = nextToken++;
  await emitFrom(stack.env.ERC8004_IDENTITY, "register", tokenId, "", newAddress());
  await eventually(async () => (await anyone.get(`/v1/agents/${erc8004AgentId(CHAIN_ID, tokenId)}`)).status === 200);
}

/** Has the worker look now, and not within a minute, for files and proofs that are due. */
export const lookForDueFiles = () =>
  stack.sql.query("insert into pgboss.job (name, policy) values ('erc8004-refresh', 'stately') on conflict do nothing");
