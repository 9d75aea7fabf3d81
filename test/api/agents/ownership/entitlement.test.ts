import { createPrivateKey, sign } from "node:crypto";
import { base58 } from "@scure/base";
import { expect } from "chai";
import { keyOf } from "../../../../api/core/database/ids.ts";
import { generateAgentKey } from "../../../../sdk/src/http/signer.ts";
import { claim, claimAs, keyedAgent, pathOf, proofBy } from "../../../support/agents.ts";
import { heldAgent, newWallet, walletAgent } from "../../../support/chain.ts";
import { report } from "../../../support/events.ts";
import { newKeyHolder } from "../../../support/holders.ts";
import { admin, answered, newAccount, newAgentId, newDid, refused, times } from "../../../support/http.ts";
import { stack, useStack } from "../../../support/stack.ts";

describe("claiming an id", () => {
  useStack();
  let account, rival;
  before(async () => ([account, rival] = await times(2, () => newAccount())));

  it("lets the holder of a P-256 did:key in the jwk_jcs-pub form claim it, and nobody else", async () => {
    const [holder, other, claimant] = [await newKeyHolder("P-256"), await newKeyHolder("P-256"), await newAccount()];
    expect(holder.didKey).to.match(/^did:key:z2dmz/);
    await refused(claimAs(other, claimant, holder.didKey), 403, "proof_invalid");
    expect((await answered(claimAs(holder, claimant, holder.didKey), 201)).agent.proven).to.equal(true);
  });

  it("on chain needs the account that it is held for", async () => {
    const did = await heldAgent(account);
    await refused(claim(rival, did), 403, "proof_required");
    await answered(claim(account, did), 201);
  });

  it("of a wallet, or that a wallet controls, needs its fresh signature for this account", async () => {
    const [wallet, other] = [await newWallet(), await newWallet()];
    for (const id of [
      await walletAgent(wallet),
      `did:ethr:${wallet.address}`,
      `did:pkh:eip155:1:${wallet.address}`,
      wallet.address,
    ]) {
      const proof = await proofBy(wallet, account, id);
      await refused(claim(rival, id), 403, "proof_required");
      await refused(claim(rival, id, { proof }), 403, "proof_invalid");
      await refused(claim(rival, id, { proof: await proofBy(other, rival, id) }), 403, "proof_invalid");
      await refused(
        claim(account, id, { proof: await proofBy(wallet, account, id, -1) }),
        400,
        "invalid_request",
        "expiresAt",
      );
      await answered(claim(account, id, { proof }), 201);
    }
  });

  it("of a key needs that key's signature", async () => {
    const { publicKey, privateKey } = await generateAgentKey();
    const multikey = base58.encode(Buffer.concat([Buffer.from("ed01", "hex"), Buffer.from(publicKey.x, "base64url")]));
    for (const id of [
      `did:key:z${multikey}`,
      `did:jwk:${Buffer.from(JSON.stringify(publicKey)).toString("base64url")}`,
    ]) {
      const { message, expiresAt } = await refused(claim(account, id), 403, "proof_required");
      const proof = {
        expiresAt,
        signature: sign(null, Buffer.from(message), createPrivateKey({ key: privateKey, format: "jwk" })).toString(
          "base64url",
        ),
      };
      await refused(claim(rival, id, { proof }), 403, "proof_invalid");
      await answered(claim(account, id, { proof }), 201);
    }
  });

  it("of an account, a token or an unknown kind of key is refused", async () => {
    await refused(claim(rival, account.id), 400, "invalid_request", "acct_");
    for (const id of ["erc8004:1:7", "did:key:zabc", "did:jwk:bnVsbA"])
      await refused(claim(rival, id), 403, "approval_required");
  });

  it("with others' evidence needs the admin, even after registering it on chain", async () => {
    const [did, onlyOwn] = [newDid(), newAgentId()];
    await report(account, did);
    await refused(claim(rival, did), 403, "approval_required");
    await heldAgent(rival, did);
    await refused(claim(rival, did), 403, "approval_required");
    await answered(admin.post("/v1/admin/claims", { agentId: did, accountId: rival.id }), 201);
    await answered(claim(rival, did), 201);
    await report(account, onlyOwn);
    await answered(claim(account, onlyOwn), 201);
  });

  it("of a source with weight needs the admin", async () => {
    const id = newAgentId();
    await stack.sql.query("insert into app.source (key, id, anchor_weight) values ($1, $2, 1)", [keyOf(id), id]);
    await refused(claim(rival, id), 403, "approval_required");
  });

  it("as its proven holder outranks an earlier profile, whose key ends", async () => {
    const wallet = await newWallet();
    const agentId = `did:ethr:${wallet.address}`;
    await answered(admin.post("/v1/admin/claims", { agentId, accountId: rival.id }), 201);
    const earlier = await keyedAgent(rival, { agentId });
    await answered(claim(account, agentId, { proof: await proofBy(wallet, account, agentId) }), 201);
    await refused(earlier.post("/v1/challenges"), 401, "key_rotated");
    await refused(rival.patch(pathOf(agentId), {}), 404, "profile_not_found");
  });
});
