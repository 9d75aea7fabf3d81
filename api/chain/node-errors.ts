import { BaseError, type Hex, RpcRequestError } from "viem";

// Clients agree on neither codes nor wordings, and viem takes every -32603 for a revert. So the words decide here.

const EXECUTION_FAILED =
  /revert|out ?of ?gas|gas required exceeds|invalid (opcode|jump|instruction)|stack (under|over)flow|VM (exception|execution error)|EVM ?error/i;

const BROADCAST_ANSWERS = [
  [
    "known",
    /already[ _]?(known|imported|exists|in (the )?(mem)?pool)|\bknown transaction|existing tx|nonce[ _](is )?too[ _]low|old ?nonce|nonce (has )?already/i,
  ],
  [
    "gas too low",
    /intrinsic[ _]?gas(?! too high)|gas (limit )?(is )?too low|floor data gas|requires at least \d+ gas/i,
  ],
  ["gas too high", /exceeds[ _]block[ _]gas[ _]limit|gas ?limit ?(too high|exceeded|reached)|intrinsic gas too high/i],
  ["fee too low", /underpriced|base ?fee|(fee|price|tip)[\w ]*(too ?low|below)|replacement ?not ?allowed/i],
] as const;

/** "known" means that the node has this transaction, or another under its nonce. */
export type BroadcastAnswer = (typeof BROADCAST_ANSWERS)[number][0];

/** Undefined if the words say nothing of use, as with a timeout. The node may then have taken it, or not. */
export function readBroadcastAnswer(text: string): BroadcastAnswer | undefined {
  return BROADCAST_ANSWERS.find(([, wording]) => wording.test(text))?.[0];
}

/** What a call reverted with, "0x" if with nothing. Undefined if it is the node that failed, and not the call. */
export function revertDataOf(error: unknown): Hex | undefined {
  const answer = error instanceof BaseError && error.walk((cause) => cause instanceof RpcRequestError);
  if (!(answer instanceof RpcRequestError)) return undefined;
  const data = JSON.stringify(answer.data ?? null);
  if (answer.code !== 3 && !EXECUTION_FAILED.test(`${answer.details} ${data}`)) return undefined;
  // It is the data itself, a field of that, or follows the word "Reverted".
  return (/(?:^"|"data":"|revert(?:ed)?:? )(0x(?:[\da-f]{2})*)"/i.exec(data)?.[1] ?? "0x") as Hex;
}
