import { z } from "@hono/zod-openapi";
import {
  endpoint,
  type EndpointGroup,
  invalidField,
  ok,
  orNull,
  Problem,
  QueryFlag,
  queryInt,
  unavailable,
} from "../../core/index.ts";
import { DOUBTS, Finding, type LookUp, Subject } from "../../trust/index.ts";
import { SignedVerdict, VERDICT_LIFE_SECONDS, type VerdictSigner } from "./signing.ts";

export function verdictRoutes(lookUp: LookUp, signer: VerdictSigner | undefined): EndpointGroup {
  function requireSigner(): VerdictSigner {
    if (signer) return signer;
    throw new Problem(
      501,
      "signer_not_configured",
      "This server signs no verdicts, since it has no VERDICT_SIGNER_KEY.",
    );
  }

  return {
    tag: "Verdict",
    description: "Whether to deal with an agent, and why.",
    endpoints: [
      endpoint({
        operationId: "getVerdict",
        method: "get",
        path: "/verdict",
        summary: "The verdict on an agent, or on whoever is behind a wallet or URL",
        description: "Give one of `agentId`, `wallet` and `url`.",
        access: "key",
        readsChain: true,
        meter: "check",
        isForPayKeys: true,
        query: Subject.extend({
          sign: QueryFlag.optional().describe("Whether to sign it for a contract. A stale answer is not signed."),
          chainId: queryInt(1, Number.MAX_SAFE_INTEGER).optional().describe("Of the chain that the contract is on"),
        }),
        replies: {
          200: Finding.extend({ signed: orNull(SignedVerdict).optional().describe("Null if a URL has no agent") }),
        },
        problems: [501],
        async handle(call) {
          const {
            query: { sign, chainId, ...subject },
            now,
            stale,
          } = call;
          if (sign && chainId === undefined)
            throw invalidField("chainId", "A signed verdict is for one chain. Say which");
          const signing = sign && requireSigner();
          const { finding, doubt } = await lookUp(call, subject);
          if (!signing || chainId === undefined) return ok({ ...finding, stale: doubt !== undefined });
          if (doubt)
            throw unavailable("verdict_stale", `There is a verdict, but ${DOUBTS[doubt]}, so it is not signed.`);
          if (stale)
            throw unavailable(
              "index_stale",
              "This server is behind the chain, so it signs nothing. Try again shortly.",
            );
          return ok({ ...finding, signed: await signing.sign(finding, { wallet: subject.wallet, chainId }, now) });
        },
      }),
      endpoint({
        operationId: "getVerdictSigner",
        method: "get",
        path: "/verdict/signer",
        summary: "The address that signs this server's verdicts",
        access: "public",
        replies: { 200: z.object({ signer: z.string(), lifeSeconds: z.int().describe("From issue to expiry") }) },
        problems: [501],
        handle: () => ok({ signer: requireSigner().address, lifeSeconds: VERDICT_LIFE_SECONDS }),
      }),
    ],
  };
}
