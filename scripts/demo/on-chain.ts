import {
  createWalletClient,
  encodeAbiParameters,
  encodeFunctionData,
  http,
  parseAbiParameters,
  publicActions,
  type Account,
  type Address,
  type Hex,
  type HttpTransport,
  type PublicActions,
  type WalletClient,
} from "viem";
import { foundry } from "viem/chains";
import * as sdk from "../../sdk/src/index.ts";
import { readArtifact } from "../deploy/artifacts.ts";
import { developmentAccount } from "../chain/development-keys.ts";
import { CAST, didOf, OPERATOR } from "./cast.ts";

type Wallet = WalletClient<HttpTransport, typeof foundry, Account> & PublicActions<HttpTransport, typeof foundry>;
type Answer = Parameters<sdk.RegistryClient["settled"]>[0];

const [AUDITOR, PLATFORM, REGULATOR] = [didOf("auditor"), didOf("platform"), didOf("regulator")];

/** The on-chain half, through the contract's public functions. Account 0 reports and curates; 7 to 9 play the rest. */
export async function addOnChain(api: sdk.RegistryClient, rpcUrl: string, registry: Address): Promise<void> {
  const walletOf = (index: number): Wallet =>
    createWalletClient({
      account: developmentAccount(index),
      chain: foundry,
      transport: http(rpcUrl),
      pollingInterval: 50,
    }).extend(publicActions);
  const [admin, auditor, platform, regulator] = [walletOf(0), walletOf(7), walletOf(8), walletOf(9)];

  const { bytecode } = readArtifact("AuditReportValidator");
  const deployment = await auditor.deployContract({
    abi: sdk.auditReportValidatorAbi,
    bytecode: bytecode as Hex,
    args: [registry, auditor.account.address],
  });
  const hook = (await auditor.waitForTransactionReceipt({ hash: deployment })).contractAddress as Address;
  const onChain = CAST.flatMap(({ slug, intent, chain }) =>
    chain ? [{ agentDid: didOf(slug), intent, ...chain }] : [],
  );
  const allSettled = (requests: Promise<Answer>[]): Promise<unknown> =>
    Promise.all(requests.map(async (request) => api.settled(await request)));
  await allSettled([
    api.addValidator({
      body: { validatorDid: AUDITOR, name: "Demo Audits", type: "safety-auditor", contractAddress: hook },
    }),
    api.addValidator({
      body: { validatorDid: PLATFORM, name: "Demo Platform", type: "platform", address: platform.account.address },
    }),
    api.addValidator({
      body: { validatorDid: REGULATOR, name: "Demo Regulator", type: "regulator", address: regulator.account.address },
    }),
    ...onChain.map(({ agentDid, intent }) =>
      api.registerAgent({ body: { agentDid, operatorDid: OPERATOR, capabilities: [intent] } }),
    ),
  ]);

  await sdk.recordActions(admin, { registry, actions: onChain });
  const checks = onChain.flatMap(({ agentDid, verifications }) =>
    Array<Hex>(verifications).fill(
      encodeFunctionData({
        abi: sdk.agentTrustRegistryAbi,
        functionName: "recordVerification",
        args: [agentDid, true],
      }),
    ),
  );
  await sdk.writeRegistry(admin, { registry, functionName: "multicall", args: [checks] });

  const audited = onChain.filter(({ level }) => level === "Senior" || level === "Principal");
  const issuedAt = (await auditor.getBlock()).timestamp;
  const submitReport = async (agentDid: string, score: number): Promise<Answer> => {
    const report = { agentDid, score, issuedAt, deadline: issuedAt + 86_400n };
    const signature = await auditor.signTypedData({
      domain: { name: "AuditReportValidator", version: "1", chainId: foundry.id, verifyingContract: hook },
      types: { AuditReport: parseAbiParameters("string agentDid, uint8 score, uint64 issuedAt, uint64 deadline") },
      primaryType: "AuditReport",
      message: report,
    });
    const attestationData = encodeAbiParameters(parseAbiParameters("uint8, uint64, uint64, bytes"), [
      score,
      issuedAt,
      report.deadline,
      signature,
    ]);
    return api.requestValidation({ path: { did: agentDid }, body: { validatorDid: AUDITOR, attestationData } });
  };
  await allSettled(audited.map(({ agentDid, level }) => submitReport(agentDid, level === "Principal" ? 15 : 12)));
  for (const { agentDid } of audited)
    await sdk.attest(platform, { registry, agentDid, validatorDid: PLATFORM, score: 5 });
  await sdk.attest(regulator, { registry, agentDid: didOf("treasurer"), validatorDid: REGULATOR, score: 10 });
  await allSettled(
    onChain
      .filter(({ level }) => level !== "Intern")
      .flatMap(({ agentDid: did, level }) => [
        api.promoteAgent({ path: { did }, body: { targetLevel: level } }),
        api.setAgentProven({ path: { did }, body: { proven: true } }),
      ]),
  );
  await allSettled([
    api.reportScopeViolation({ path: { did: didOf("shopper") }, body: { reason: "Spent beyond its budget" } }),
  ]);
}
