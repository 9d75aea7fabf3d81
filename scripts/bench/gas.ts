import { network } from "hardhat";
import { type Address, createWalletClient, custom, encodeFunctionData, type Hex, publicActions } from "viem";
import { hardhat } from "viem/chains";
import { agentTrustRegistryAbi, enumValue, VALIDATOR_TYPES } from "../../sdk/src/index.ts";
import { deployRegistry } from "../deploy/deploy-registry.ts";
import { verdictGas } from "./gas/verdict.ts";

const TARGETS = { register: 170_000, attest: 108_150, recordAction: 50_000, isTrusted: 45_000, verdict: 15_000 };
const CAPABILITIES = ["payments.transfer", "calendar.schedule", "documents.summarize"];
const OPERATOR = "did:web:operator.example.com";
const abi: readonly unknown[] = agentTrustRegistryAbi;
const DAY = 86_400;

const { provider } = await network.create({ override: { hardfork: "osaka" } });
const client = createWalletClient({ chain: hardhat, transport: custom(provider) }).extend(publicActions);
const [admin, controller, validator, peer] = (await client.getAddresses()) as [Address, Address, Address, Address];
const { registry } = await deployRegistry({ provider, deployer: admin, admin, confirmations: 1 });

/** Sends a call as a transaction, views too, and returns the gas of the whole transaction. */
async function send(account: Address, functionName: string, ...args: unknown[]): Promise<number> {
  const data: Hex = encodeFunctionData({ abi, functionName, args });
  const hash = await client.sendTransaction({ account, to: registry, data, gas: 1_000_000n });
  return Number((await client.getTransactionReceipt({ hash })).gasUsed);
}

let agentCount = 0;
const newDid = (): string => `did:web:agents.example.com:${String(++agentCount).padStart(13, "0")}`;
const validatorDid = (type: string): string => `did:web:${type}.example.com`;

async function activeAgent(owner = controller, operator = OPERATOR): Promise<string> {
  const did = newDid();
  await send(owner, "registerAgent", did, operator, CAPABILITIES);
  await send(owner, "setAgentState", did, 1);
  return did;
}

async function wait(days: number): Promise<void> {
  await provider.request({ method: "evm_increaseTime", params: [days * DAY] });
}

const rows: { call: string; gas: number; target: number | undefined }[] = [];
function report(call: string, gas: number, target?: number): void {
  rows.push({ call, gas, target });
}

for (const type of VALIDATOR_TYPES) {
  await send(admin, "addValidator", validatorDid(type), type, enumValue(VALIDATOR_TYPES, type), validator, false);
}
const reviewer = await activeAgent(peer, "did:web:peer.example.com");
await send(admin, "updateTrustScore", reviewer, 70, "");

await activeAgent();
const registration = await send(controller, "registerAgent", newDid(), OPERATOR, CAPABILITIES);
report("Register: 40-byte DID, known operator, 3 known capabilities", registration, TARGETS.register);

for (const type of VALIDATOR_TYPES) {
  const gas = await send(validator, "addAttestation", await activeAgent(), validatorDid(type), 10);
  report(`First attestation: ${type}`, gas, TARGETS.attest);
}
report(
  "First attestation: peer review",
  await send(peer, "addAttestation", await activeAgent(), reviewer, 5),
  TARGETS.attest,
);

const agent = await activeAgent();
report(
  "recordAction: the first, which moves the score",
  await send(admin, "recordAction", agent, true),
  TARGETS.recordAction,
);
await send(validator, "addAttestation", agent, validatorDid("safety-auditor"), 15);
await send(admin, "recordActions", [{ agentDid: agent, successes: 1000, failures: 0 }]);
await send(admin, "updateTrustScore", agent, 15, "");
await send(controller, "promoteAgent", agent, 1);
report("recordAction: a later one", await send(admin, "recordAction", agent, true), TARGETS.recordAction);
report(
  "recordAction: a failure that moves the score",
  await send(admin, "recordAction", agent, false),
  TARGETS.recordAction,
);
report("isTrusted: 1 attestation", await send(peer, "isTrusted", agent, 60, 1), TARGETS.isTrusted);

const walletDid = `did:ethr:${controller.toLowerCase()}`;
await send(controller, "registerAgent", walletDid, OPERATOR, CAPABILITIES);
await send(controller, "setAgentState", walletDid, 1);
report("isTrusted: a DID that names a wallet", await send(peer, "isTrusted", walletDid, 20, 0), TARGETS.isTrusted);

await send(validator, "addAttestation", agent, validatorDid("platform"), 5);
await send(validator, "addAttestation", agent, validatorDid("regulator"), 5);
for (let count = 3; count < 1000; count++) {
  const did = validatorDid(`provider-${count}`);
  await send(admin, "addValidator", did, "Provider", enumValue(VALIDATOR_TYPES, "rating-provider"), validator, false);
  await send(validator, "addAttestation", agent, did, 5);
}
report("isTrusted: 1,000 attestations", await send(peer, "isTrusted", agent, 60, 1), TARGETS.isTrusted);
report("recordAction: 1,000 attestations", await send(admin, "recordAction", agent, true), TARGETS.recordAction);
await wait(20);
report("recordAction: age has moved the score", await send(admin, "recordAction", agent, true), TARGETS.recordAction);

// These settle something else as well, once. They are shown so that nobody is surprised by them.
await send(admin, "removeValidator", validatorDid("provider-3"));
report("isTrusted: some validator removed since the last write", await send(peer, "isTrusted", agent, 60, 1));
report("recordAction: some validator removed since the last write", await send(admin, "recordAction", agent, true));
await wait(365);
report("isTrusted: three attestations expired since the last write", await send(peer, "isTrusted", agent, 60, 1));
report("recordAction: three attestations expired since the last write", await send(admin, "recordAction", agent, true));

// And these store something more.
const full = await activeAgent();
await send(admin, "updateTrustScore", full, 79, "");
report("First attestation: it would lift the score above 100", await send(peer, "addAttestation", full, reviewer, 5));
report("Replacing one's own attestation", await send(peer, "addAttestation", full, reviewer, 4));
const second = await activeAgent(validator, "did:web:second.example.com");
await send(admin, "updateTrustScore", second, 70, "");
const reviewed = await activeAgent();
await send(peer, "addAttestation", reviewed, reviewer, 5);
report("Peer review: the agent's second", await send(validator, "addAttestation", reviewed, second, 5));
await send(peer, "proposeController", reviewer, admin);
await send(admin, "acceptController", reviewer, "did:web:heir.example.com");
report(
  "Peer review: the reviewer has changed hands",
  await send(admin, "addAttestation", await activeAgent(), reviewer, 5),
);

report("A signed verdict: more than the same payment unchecked", await verdictGas(client, peer), TARGETS.verdict);

const figure = (gas: number | undefined): string => (gas?.toLocaleString("en-US") ?? "").padStart(9);
console.log(`${"Whole transactions through the proxy, Osaka".padEnd(64)}      Gas  At most`);
for (const { call, gas, target } of rows) {
  const missed = target !== undefined && gas > target;
  console.log(`${call.padEnd(64)}${figure(gas)}${figure(target)}${missed ? "  MISSED" : ""}`);
  if (missed) process.exitCode = 1;
}
