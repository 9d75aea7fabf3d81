import { generateKeyPairSync } from "node:crypto";
import { connect } from "node:net";
import { base58 } from "@scure/base";
import { expect } from "chai";
import { generatePrivateKey, privateKeyToAccount } from "viem/accounts";
import { DidWebResolver } from "../../../../api/agents/ownership/did-web/document.ts";
import { Outbound } from "../../../../api/core/http/outbound.ts";
import { didHash } from "../../../../sdk/src/agent-id.ts";
import { claim, claimAs, keyedAgent, overview, pathOf, proofBy } from "../../../support/agents.ts";
import { agentPath, heldAgent, newWallet, profile, walletAgent } from "../../../support/chain.ts";
import { daysAgo, report } from "../../../support/events.ts";
import { eventually } from "../../../support/eventually.ts";
import { startFileServer } from "../../../support/file-server.ts";
import { newDomain, newKeyHolder } from "../../../support/holders.ts";
import { answered, newAccount, refused, signedUp } from "../../../support/http.ts";
import { stack, useStack } from "../../../support/stack.ts";

describe("a did:web's proof", () => {
  useStack();
  let account, squatter, holder, domain;
  beforeEach(async () => {
    [account, squatter, holder] = [await signedUp(), await signedUp(), await newKeyHolder()];
    domain = await newDomain([{ id: "#key", type: "JsonWebKey2020", publicKeyJwk: holder.publicKey }]);
  });
  afterEach(() => domain.close());

  const isProven = async () => (await overview(domain.did)).profile.proven;
  const onChain = (proof) => eventually(async () => expect((await profile(domain.did)).proof).to.equal(proof));
  async function checkAgain(confirmedDaysAgo = 1) {
    const ofDomain = [didHash(domain.did)];
    await stack.sql.query("update app.domain_proof set due_at = now(), confirmed_at = $2 where did_hash = $1", [
      ...ofDomain,
      daysAgo(confirmedDaysAgo),
    ]);
    const asked = domain.requested.length;
    await eventually(() => domain.requested.length > asked);
  }

  it("displaces a squatter with its key, and takes over a reputation without the admin", async () => {
    const squatted = await keyedAgent(squatter, { agentId: domain.did });
    await report(await newAccount(), domain.did, "payment_success");
    expect(await isProven()).to.equal(false);

    const { message, expiresAt } = await refused(claim(account, domain.did), 409, "agent_id_taken", "DID document");
    const proof = { expiresAt, signature: holder.signMessage({ message }) };
    expect((await answered(claim(account, domain.did, { proof }), 201)).agent.proven).to.equal(true);
    expect(await overview(domain.did)).to.nested.include({ "profile.proven": true, "score.value": 60 });
    await refused(squatted.post("/v1/challenges"), 401, "key_rotated");
    await refused(claim(squatter, domain.did), 409, "agent_id_taken");
  });

  it("takes each usual way of listing a key or a wallet", async () => {
    const [p256, wallet] = [await newKeyHolder("P-256"), privateKeyToAccount(generatePrivateKey())];
    const point = Buffer.from(wallet.publicKey.slice(4), "hex");
    const [x, y] = [point.subarray(0, 32), point.subarray(32)].map((part) => part.toString("base64url"));
    const bare = base58.encode(Buffer.from(holder.publicKey.x, "base64url"));
    const rsa = generateKeyPairSync("rsa", { modulusLength: 1024 }).publicKey.export({ format: "jwk" });
    for (const [signer, method] of [
      [p256, { publicKeyJwk: p256.publicKey }],
      [holder, { type: "Multikey", publicKeyMultibase: holder.multibase }],
      [holder, { type: "Ed25519VerificationKey2018", publicKeyBase58: bare }],
      [wallet, { blockchainAccountId: `eip155:1:${wallet.address}` }],
      [wallet, { ethereumAddress: wallet.address }],
      [wallet, { publicKeyJwk: { kty: "EC", crv: "secp256k1", x, y } }],
      [wallet, { type: "EcdsaSecp256k1VerificationKey2019", publicKeyHex: wallet.publicKey.slice(2) }],
    ]) {
      domain.list([null, { publicKeyJwk: rsa }, { publicKeyJwk: { kty: "OKP", crv: "Ed25519", x: 1 } }], {
        authentication: [method],
      });
      await answered(claimAs(signer, await newAccount(), domain.did), 201);
    }
  });

  it("is refused with the cause when the document does not bear it out", async () => {
    const listed = [{ id: "#key", publicKeyJwk: holder.publicKey }];
    const answer = (status, headers?) => () =>
      (domain.routes[domain.route] = (response) => response.writeHead(status, headers).end());
    for (const [spoil, cause] of [
      [async () => domain.list([{ publicKeyJwk: (await newKeyHolder()).publicKey }]), "not the signature of a key"],
      [() => domain.list(listed, { id: "did:web:other.example" }), "has another id"],
      [() => domain.list(listed, { keyAgreement: [`${domain.did}#key`] }), "lists no"],
      [() => domain.list(listed, { filler: "x".repeat(300_000) }), "is longer than"],
      [() => (domain.routes[domain.route] = "<html>"), "not a JSON object"],
      [answer(404), "HTTP 404"],
      [answer(302, { location: "/elsewhere" }), "redirects"],
    ]) {
      await spoil();
      await refused(claimAs(holder, account, domain.did), 403, "proof_invalid", cause);
    }
    await refused(
      claimAs(holder, account, domain.did.replace("localhost", "127.0.0.1")),
      403,
      "proof_invalid",
      "IP address",
    );
  });

  it("goes on chain for the owner's record, and ends there too when the key is dropped", async () => {
    await heldAgent(account, domain.did);
    await answered(claim(account, domain.did), 201);
    await answered(account.patch(pathOf(domain.did), { proof: await proofBy(holder, account, domain.did) }));
    await onChain("curator");

    domain.list([{ publicKeyJwk: (await newKeyHolder()).publicKey }]);
    await checkAgain();
    await onChain("claimed");
    expect(await isProven()).to.equal(false);
  });

  it("goes on chain for a listed wallet that registers later, and never for a squatter's record", async () => {
    const [wallet, squatted] = [
      await newWallet(),
      await newDomain([{ publicKeyJwk: holder.publicKey }], ["user", "a"]),
    ];
    await heldAgent(squatter, squatted.did);
    await answered(squatter.post(agentPath(squatted.did, "/delegation/revoke")));
    await answered(claimAs(holder, account, squatted.did), 201);
    squatted.close();

    domain.list([{ blockchainAccountId: `eip155:1:${wallet.address}` }]);
    await answered(claimAs(wallet, account, domain.did), 201);
    await walletAgent(wallet, [], domain.did);
    await onChain("curator");
    expect((await profile(squatted.did)).proof).to.equal("claimed");
    expect(await overview(squatted.did)).to.nested.include({
      onChain: null,
      "standing.barred": false,
      "score.value": 50,
    });
  });

  it("outlasts a server that fails for a day, and not for over a week", async () => {
    await answered(claimAs(holder, account, domain.did), 201);
    const { rows } = await stack.sql.query(
      "select (due_at - confirmed_at)::text as wait from app.domain_proof where did_hash = $1",
      [didHash(domain.did)],
    );
    expect(rows).to.deep.equal([{ wait: "1 day" }]);
    domain.routes[domain.route] = (response) => response.writeHead(503).end();
    await checkAgain(1);
    await checkAgain(2);
    expect(await isProven()).to.equal(true);
    await checkAgain(8);
    await eventually(async () => (await isProven()) === false);
  });
});

describe("a did:web's document", () => {
  it("is asked for over HTTPS at the method's address, and never from a private one", async () => {
    const server = await startFileServer();
    const asked = [];
    const outbound = new Outbound({
      allow: "none",
      resolve: async (host) => [host === "inner.example" ? "10.0.0.1" : "93.184.216.34"],
      connect({ protocol, servername, port }, callback) {
        asked.push(`${protocol}//${servername}:${port}`);
        const socket = connect(new URL(server.url).port, "127.0.0.1", () => callback(null, socket));
      },
    });
    const resolver = new DidWebResolver(outbound, false);
    for (const id of ["a.example", "b.example%3A8443:user:alice"]) await resolver.resolve(`did:web:${id}`);
    for (const id of ["inner.example", "localhost"])
      expect((await resolver.resolve(`did:web:${id}`)).fault).to.include("not a public address");
    expect([asked, server.requested]).to.deep.equal([
      ["https://a.example:", "https://b.example:8443"],
      ["/.well-known/did.json", "/user/alice/did.json"],
    ]);
    await outbound.close();
    server.close();
  });
});
