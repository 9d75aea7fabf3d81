import { createPrivateKey, sign } from "node:crypto";
import { base58 } from "@scure/base";
import { generateAgentKey } from "../../sdk/src/http/signer.ts";
import { startFileServer } from "./file-server.ts";

/** A key that signs claims as a wallet does, with the ids that name it. */
export async function newKeyHolder(curve?) {
  const key = await generateAgentKey(curve);
  const privateKey = { key: createPrivateKey({ key: key.privateKey, format: "jwk" }), dsaEncoding: "ieee-p1363" };
  const multikey = (codec, bytes) => `z${base58.encode(Buffer.concat([Buffer.from(codec, "hex"), bytes]))}`;
  const json = Buffer.from(JSON.stringify(key.publicKey, ["crv", "kty", "x", "y"]));
  const multibase = curve ? multikey("d1d603", json) : multikey("ed01", Buffer.from(key.publicKey.x, "base64url"));
  return {
    ...key,
    multibase,
    didKey: `did:key:${multibase}`,
    didJwk: `did:jwk:${json.toString("base64url")}`,
    signMessage: ({ message }) => sign(curve ? "sha256" : null, Buffer.from(message), privateKey).toString("base64url"),
  };
}

/** A did:web on loopback. `list` replaces the verification methods of its document. */
export async function newDomain(methods = [], path = []) {
  const server = await startFileServer();
  const did = [`did:web:localhost%3A${new URL(server.url).port}`, ...path].join(":");
  const route = `/${path.join("/") || ".well-known"}/did.json`;
  const list = (verificationMethod, more = {}) =>
    (server.routes[route] = JSON.stringify({ id: did, verificationMethod, ...more }));
  list(methods);
  return { ...server, did, route, list };
}
