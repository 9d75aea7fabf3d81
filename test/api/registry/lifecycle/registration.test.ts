import { expect } from "chai";
import { signRegistration } from "../../../../sdk/src/index.ts";
import { agentPath, chainAgent, heldAgent, newWallet, relayerNonce, walletAgent } from "../../../support/chain.ts";
import { answered, anyone, countBy, newAccount, newDid, refused } from "../../../support/http.ts";
import { stack, useStack } from "../../../support/stack.ts";

const AGENTS = "/v1/trust-registry/agents";

describe("relayed registration", () => {
  useStack();
  let account, rival;
  before(async () => ([account, rival] = [await newAccount(), await newAccount()]));
  const fields = (more = {}) => ({
    agentDid: newDid(),
    operatorDid: account.operatorDid,
    capabilities: ["pay"],
    ...more,
  });
  const sign = (wallet, call) => signRegistration(wallet, { registry: stack.registry, ...call });

  it("registers and activates under the canonical DID, and a read straight after sees it", async () => {
    const did = newDid();
    const { agent, write } = await answered(account.post(AGENTS, fields({ agentDid: ` ${did.toUpperCase()} ` })), 201);
    expect(agent).to.include({
      agentDid: did,
      state: "active",
      trustScore: 20,
      controller: stack.relayer,
      proven: false,
    });
    expect(write.status).to.equal("indexed");
    expect((await answered(anyone.get(agentPath(did)))).capabilities).to.deep.equal(["pay"]);
    expect((await chainAgent(did)).state).to.equal("active");
  });

  it("refuses a DID that is taken, by an account or by a wallet", async () => {
    for (const agentDid of [await heldAgent(account), await heldAgent(rival), await walletAgent(await newWallet())]) {
      await refused(account.post(AGENTS, fields({ agentDid })), 409, "agent_already_registered", agentDid);
    }
  });

  it("keeps an operator DID to the account or wallet that used it first", async () => {
    const wallet = await newWallet();
    await Promise.all([heldAgent(rival), walletAgent(wallet)]);
    const nonce = await relayerNonce();
    for (const { operatorDid } of [rival, wallet])
      await refused(account.post(AGENTS, fields({ operatorDid })), 409, "operator_did_taken", operatorDid);
    expect(await relayerNonce()).to.equal(nonce);
  });

  it("gives a new operator DID to one of the accounts that race for it", async () => {
    const operatorDid = newDid("operator");
    const racers = await Promise.all(Array.from({ length: 6 }, () => newAccount()));
    const answers = await Promise.all(racers.map((racer) => racer.post(AGENTS, fields({ operatorDid }))));
    expect(countBy(answers, ({ status }) => status)).to.deep.equal({ 201: 1, 409: 5 });
  });

  it("does not keep names for a registration that was refused", async () => {
    const operatorDid = newDid("operator");
    await refused(
      account.post(AGENTS, fields({ agentDid: await heldAgent(rival), operatorDid })),
      409,
      "agent_already_registered",
    );
    await answered(rival.post(AGENTS, fields({ operatorDid })), 201);
  });

  it("refuses by name a DID that names a wallet, without that wallet's signature", async () => {
    const { address } = await newWallet();
    for (const named of [{ agentDid: `did:ethr:${address}` }, { operatorDid: `did:pkh:eip155:1:${address}` }]) {
      await refused(account.post(AGENTS, fields(named)), 403, "did_proof_required", address);
    }
  });

  it("lends nobody the relayer's own DID", async () => {
    for (const name of ["agentDid", "operatorDid"]) {
      await refused(
        account.post(AGENTS, fields({ [name]: `did:ethr:${stack.relayer}` })),
        403,
        "did_proof_required",
        "relayer",
      );
    }
  });

  it("relays a wallet's signature, once, and the wallet is the controller", async () => {
    const wallet = await newWallet();
    const call = fields({ agentDid: `did:ethr:${wallet.address}`, operatorDid: wallet.operatorDid });
    const request = { ...call, authorizations: [await sign(wallet, call)] };
    const { agent } = await answered(account.post(AGENTS, request), 201);
    expect(agent).to.include({ controller: wallet.address, proof: "wallet", state: "active" });

    await refused(account.post(AGENTS, request), 409, "nonce_mismatch");
    await refused(account.post(agentPath(agent.agentDid, "/decommission")), 403, "signature_required", wallet.address);
  });

  it("holds a proven DID for an account, with the signatures of both wallets that are named", async () => {
    const wallets = [await newWallet(), await newWallet()];
    const call = fields({
      agentDid: `did:ethr:${wallets[0].address}`,
      operatorDid: `did:pkh:eth:${wallets[1].address}`,
      controller: stack.relayer,
    });
    const authorizations = await Promise.all(wallets.map((wallet) => sign(wallet, call)));
    await refused(
      account.post(AGENTS, { ...call, authorizations: authorizations.slice(0, 1) }),
      403,
      "did_proof_required",
      wallets[1].address,
    );

    const { agent } = await answered(account.post(AGENTS, { ...call, authorizations }), 201);
    expect(agent).to.include({ controller: stack.relayer, proven: true, operatorProven: true });
    await answered(account.put(agentPath(agent.agentDid, "/capabilities"), { capabilities: [] }));
  });

  it("does not let a signing wallet into another account's operator DID", async () => {
    const wallet = await newWallet();
    await heldAgent(rival);
    for (const controller of [wallet.address, stack.relayer]) {
      const call = fields({ operatorDid: rival.operatorDid, controller });
      await refused(
        account.post(AGENTS, { ...call, authorizations: [await sign(wallet, call)] }),
        409,
        "operator_did_taken",
      );
    }
  });

  it("refuses a signature that is over other values, expired or missing", async () => {
    const wallet = await newWallet();
    const call = fields({ operatorDid: wallet.operatorDid });
    await refused(
      account.post(AGENTS, { ...call, capabilities: ["more"], authorizations: [await sign(wallet, call)] }),
      403,
      "signature_invalid",
    );
    await refused(
      account.post(AGENTS, { ...call, authorizations: [await sign(wallet, { ...call, deadline: 1000 })] }),
      400,
      "signature_expired",
    );
    await refused(account.post(AGENTS, { ...call, controller: wallet.address }), 403, "controller_signature_required");
  });

  it("takes a registration at every limit, and names the field that is past one", async () => {
    const long = (start) => start.padEnd(2048, "x");
    const capabilities = Array.from({ length: 32 }, (_, index) => `${index}`.padEnd(64, "c"));
    await answered(
      account.post(AGENTS, { agentDid: long("did:example:a"), operatorDid: long("did:example:o"), capabilities }),
      201,
    );

    const past = [
      { agentDid: `${long("did:example:b")}x` },
      { agentDid: "plain-id" },
      { operatorDid: undefined },
      { capabilities: [...capabilities, "x"] },
      { capabilities: ["é"] },
      { capabilities: [""] },
    ];
    for (const change of past)
      await refused(account.post(AGENTS, fields(change)), 400, "invalid_request", Object.keys(change)[0]);
  });
});
