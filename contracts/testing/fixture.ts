// The real registry, for tests in JavaScript against Hardhat's network or Anvil.
import {
  type Abi,
  type Address,
  createWalletClient,
  custom,
  encodeFunctionData,
  type Hex,
  isAddress,
  keccak256,
  pad,
  publicActions,
  toBytes,
  zeroAddress,
} from "viem";
import { privateKeyToAccount } from "viem/accounts";
import artifacts from "../../ignition/artifacts.generated.json" with { type: "json" };
import { AUTONOMY_LEVELS, VERDICT_LEVELS } from "../../sdk/src/enums.ts";
import { VERDICT_DOMAIN, VERDICT_TYPES } from "../../sdk/src/signed-verdict.ts";

// These stand here again, so that this file's declarations need nothing of the SDK.
export type AutonomyLevel = "Intern" | "Junior" | "Senior" | "Principal";
export type VerdictLevel = "barred" | "poor" | "caution" | "unknown" | "fair" | "good";
export interface Verdict {
  subject: Hex;
  level: number;
  score: number;
  reliabilityLow: number;
  issuedAt: number;
  expiresAt: number;
}

/** EIP-1193, with two or more unlocked accounts. */
export interface Provider {
  request(request: { method: string; params?: unknown[] }): Promise<unknown>;
}

export interface RegistryFixture {
  address: Address;
  /** The provider's first account, which has every role. */
  admin: Address;
  /** Makes an active agent. The registry refuses a level that the score is too low for. */
  makeAgent(did: string, wanted?: { score?: number; level?: AutonomyLevel; controller?: Address }): Promise<void>;
}

interface Artifact {
  abi: Abi;
  bytecode: Hex;
  linkReferences: Record<string, Record<string, { start: number }[]>>;
}

const AUDITOR_DID = "did:web:auditor.fixture.invalid";
const signer = privateKeyToAccount(keccak256(toBytes("agent-trust-registry.fixture.signer")));
const artifactOf = (name: string): Artifact => (artifacts as unknown as Record<string, Artifact>)[name] as Artifact;

/** The signer to give your `VerdictConsumer`. */
export const fixtureSigner: Address = signer.address;

export async function deployRegistry(provider: Provider): Promise<RegistryFixture> {
  const chain = createWalletClient({ transport: custom(provider, { retryCount: 0 }), pollingInterval: 50 }).extend(
    publicActions,
  );
  const accounts = await chain.getAddresses();
  const [admin, auditor] = [accounts[0], accounts.at(-1)];
  if (!admin || !auditor || admin === auditor)
    throw new Error("The fixture needs a chain with two or more unlocked accounts");
  const { abi } = artifactOf("AgentTrustRegistry");

  const deploy = async (name: string, ...args: unknown[]): Promise<Address> => {
    const artifact = artifactOf(name);
    let code: string = artifact.bytecode;
    for (const [library, places] of Object.values(artifact.linkReferences).flatMap((inFile) =>
      Object.entries(inFile),
    )) {
      const linked = (await deploy(library)).slice(2);
      for (const { start } of places)
        code = code.slice(0, 2 + 2 * start) + linked + code.slice(2 + 2 * start + linked.length);
    }
    const hash = await chain.deployContract({
      abi: artifact.abi,
      bytecode: code as Hex,
      args,
      account: admin,
      chain: null,
    });
    return (await chain.waitForTransactionReceipt({ hash })).contractAddress as Address;
  };
  const setUp = encodeFunctionData({ abi, functionName: "initialize", args: [admin, zeroAddress] });
  const address = await deploy("ERC1967Proxy", await deploy("AgentTrustRegistry"), setUp);

  async function send(account: Address, functionName: string, ...args: unknown[]): Promise<void> {
    const call = { address, abi, functionName, args, account };
    await chain.simulateContract(call);
    await chain.waitForTransactionReceipt({ hash: await chain.writeContract({ ...call, chain: null }) });
  }
  await send(admin, "addValidator", AUDITOR_DID, "Auditor", 0, auditor, false);

  return {
    address,
    admin,
    async makeAgent(agentDid, { score = 20, level = "Intern", controller = admin } = {}) {
      if (!Number.isInteger(score) || score < 0 || score > 100)
        throw new RangeError("score: Expected a whole number from 0 to 100");
      const rank = placeIn(AUTONOMY_LEVELS, level);
      const operatorDid = `did:web:operator.fixture.invalid:${controller.toLowerCase()}`;
      await send(
        controller,
        "registerAgentBySig",
        { agentDid, operatorDid, capabilities: [], controller, activate: true },
        [],
      );
      if (rank > 0) await send(admin, "recordActions", [{ agentDid, successes: 5000, failures: 0 }]);
      if (level === "Principal") await send(auditor, "addAttestation", agentDid, AUDITOR_DID, 10);
      const record = await chain.readContract({ address, abi, functionName: "getAgent", args: [agentDid] });
      await send(admin, "updateTrustScore", agentDid, score - (record as { trustScore: number }).trustScore, "fixture");
      if (rank > 0) await send(controller, "promoteAgent", agentDid, rank);
    },
  };
}

/**
 * The two arguments that a `VerdictConsumer` checks, issued at the chain's time. It needs no registry.
 * @param about A wallet or an agent id.
 */
export async function signVerdict(
  provider: Provider,
  about: string,
  level: VerdictLevel,
  changes: Partial<Verdict> = {},
): Promise<[Verdict, Hex]> {
  const chain = createWalletClient({ transport: custom(provider) }).extend(publicActions);
  // An idle chain's last block is older than its next will be.
  const [chainId, block] = await Promise.all([chain.getChainId(), chain.getBlock({ blockTag: "pending" })]);
  const issuedAt = Number(block.timestamp);
  const subject = isAddress(about, { strict: false }) ? pad(about) : keccak256(toBytes(about));
  const message = {
    subject,
    level: placeIn(VERDICT_LEVELS, level),
    score: 50,
    reliabilityLow: 5000,
    issuedAt,
    expiresAt: issuedAt + 300,
    ...changes,
  };
  const domain = { ...VERDICT_DOMAIN, chainId };
  return [message, await signer.signTypedData({ domain, types: VERDICT_TYPES, primaryType: "Verdict", message })];
}

function placeIn(levels: readonly string[], level: string): number {
  if (!levels.includes(level)) throw new RangeError(`level: Expected one of ${levels.join(", ")}`);
  return levels.indexOf(level);
}
