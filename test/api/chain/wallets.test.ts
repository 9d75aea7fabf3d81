import { expect } from "chai";
import { concat, encodeDeployData, getCreate2Address, serializeErc6492Signature, zeroHash } from "viem";
import { readArtifact } from "../../../scripts/deploy/artifacts.ts";
import { signAttestation, signPromotion, signRegistration } from "../../../sdk/src/index.ts";
import { claimAs, pathOf } from "../../support/agents.ts";
import { agentPath, heldAgent, newValidator, newWallet, owner, rpc, walletAgent } from "../../support/chain.ts";
import { answered, client, indexed, newAccount, newDid, refused } from "../../support/http.ts";
import { rpcProxy } from "../../support/rpc-proxy.ts";
import { slowIt } from "../../support/slow.ts";
import { stack, useStack } from "../../support/stack.ts";

/** Runs CREATE2 on its calldata: a salt, and then the code. */
const FACTORY_CODE = `0x7f${"ff".repeat(31)}e03601600081602082378035828234f58015156039578182fd5b8082525050506014600cf3`;

describe("wallets with code", () => {
  useStack();
  let account, factory;
  before(async () => {
    [account, factory] = [await newAccount(), (await newWallet()).address];
    await rpc("hardhat_setCode", factory, FACTORY_CODE);
  });

  /** An ERC-1271 wallet that wraps its signatures by ERC-6492 until it is deployed. */
  async function smartWallet() {
    const key = await newWallet();
    const bytecode = encodeDeployData({ ...readArtifact("ContractWallet"), args: [key.address] });
    const [address, data] = [
      getCreate2Address({ from: factory, salt: zeroHash, bytecode }),
      concat([zeroHash, bytecode]),
    ];
    const signer =
      (method, by = key) =>
      async (value) => {
        const signature = await by.account[method](value);
        return (await key.getCode({ address }))
          ? signature
          : serializeErc6492Signature({ address: factory, data, signature });
      };
    return {
      ...key,
      account: { ...key.account, address, signTypedData: signer("signTypedData") },
      did: `did:ethr:${address}`,
      signMessage: signer("signMessage"),
      forgedBy: (other) => ({ signMessage: signer("signMessage", other) }),
      deploy: () => key.sendTransaction({ to: factory, data }),
    };
  }

  /** Gives an account code that has no ERC-1271. */
  async function delegate(wallet) {
    const authorization = await wallet.signAuthorization({ contractAddress: stack.env.ERC8004_IDENTITY });
    await owner().sendTransaction({ to: owner().address, authorizationList: [authorization], gas: 100_000n });
    expect(await wallet.getCode({ address: wallet.address })).to.match(/^0xef0100/);
    await indexed();
  }

  async function registration(wallet, agentDid) {
    const call = { agentDid, operatorDid: wallet.operatorDid, capabilities: [] };
    return { ...call, authorizations: [await signRegistration(wallet, { registry: stack.registry, ...call })] };
  }
  const register = (body) => account.post("/v1/trust-registry/agents", body);

  it("claim an id before they are deployed, with their owner's signature alone", async () => {
    const wallet = await smartWallet();
    await refused(claimAs(wallet.forgedBy(await newWallet()), account, wallet.did), 403, "proof_invalid");
    await refused(claimAs({ signMessage: () => "0x1234" }, account, wallet.did), 403, "proof_invalid");
    expect((await answered(claimAs(wallet, account, wallet.did), 201)).agent.proven).to.equal(true);
  });

  it("are told to deploy before a relayed call, which then passes", async () => {
    const wallet = await smartWallet();
    const early = await registration(wallet, wallet.did);
    await refused(register(early), 403, "signature_invalid", "Deploy the wallet");
    await wallet.deploy();
    await refused(register(early), 403, "signature_invalid", /from before .* was deployed/);
    await answered(register(await registration(wallet, wallet.did)), 201);
  });

  it("claim with their own key under EIP-7702, and are told why the registry does not take it", async () => {
    const wallet = await newValidator("platform");
    const [own, other] = [await walletAgent(wallet), await heldAgent(account)];
    await delegate(wallet);
    await answered(claimAs(wallet, account, `did:ethr:${wallet.address}`), 201);

    const signed = async (sign, agentDid, call) => ({
      ...call,
      authorization: await sign(wallet, { registry: stack.registry, agentDid, ...call }),
    });
    for (const request of [
      register(await registration(wallet, newDid())),
      account.post(
        pathOf(own, "/promote"),
        await signed(signPromotion, own, { targetLevel: "junior", justification: "Due" }),
      ),
      account.post(
        agentPath(other, "/attestations"),
        await signed(signAttestation, other, { validatorDid: wallet.did, score: 5 }),
      ),
    ])
      await refused(request, 403, "signature_invalid", /EIP-7702.*no ERC-1271/);
  });

  slowIt("get 503, and not a refusal, while the node cannot check their claim", async () => {
    let answer;
    const proxy = await rpcProxy(({ method }, forward) => (method === "eth_call" ? answer : forward()));
    const replica = await stack.startReplica({ chain: { rpcUrl: proxy.rpcUrl } });
    const wallet = await smartWallet();
    for (answer of [null, { error: { code: -32603, message: "Internal error" } }])
      await refused(
        claimAs(wallet, { ...account, ...client(account.key, replica.url) }, wallet.did),
        503,
        "chain_unavailable",
      );
    await replica.stop();
    proxy.close();
  });
});
