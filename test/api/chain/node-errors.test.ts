import { expect } from "chai";
import { RpcRequestError, TimeoutError } from "viem";
import { readBroadcastAnswer, revertDataOf } from "../../../api/chain/node-errors.ts";

describe("a node's errors", () => {
  it("are told apart by their words when a transaction is sent", () => {
    const wordings = {
      known: [
        "already known",
        "AlreadyKnown",
        "Known transaction",
        "transaction already imported",
        "nonce too low: next nonce 5, tx nonce 4",
        "OldNonce",
        "ALREADY_EXISTS: already known",
      ],
      "gas too low": [
        "intrinsic gas too low",
        "Intrinsic gas exceeds gas limit",
        "insufficient gas for floor data gas cost",
      ],
      "gas too high": ["exceeds block gas limit", "transaction gas limit too high", "intrinsic gas too high"],
      "fee too low": [
        "replacement transaction underpriced",
        "max fee per gas less than block base fee",
        "FeeTooLow",
        "Gas price below configured minimum gas price",
      ],
    };
    for (const [answer, texts] of Object.entries(wordings))
      for (const text of texts) expect(readBroadcastAnswer(text), text).to.equal(answer);
    for (const text of [
      "Internal error",
      "unknown transaction type",
      "insufficient funds for gas * price + value",
      "nonce too high",
    ])
      expect(readBroadcastAnswer(text), text).to.equal(undefined);
  });

  it("are a revert only if they say so", () => {
    const request = { body: {}, url: "http://127.0.0.1" };
    const dataOf = (code, message, data?) =>
      revertDataOf(new RpcRequestError({ ...request, error: { code, message, data } }));
    expect([
      dataOf(3, "execution reverted", "0xd93c0665"),
      dataOf(-32603, "Internal error", { message: "reverted with a custom error", txHash: "0x12", data: "0xd93c0665" }),
      dataOf(-32015, "VM execution error.", "Reverted 0xd93c0665"),
    ]).to.deep.equal(Array(3).fill("0xd93c0665"));
    expect([
      dataOf(-32000, "execution reverted"),
      dataOf(-32000, "gas required exceeds allowance (30000000)"),
    ]).to.deep.equal(["0x", "0x"]);
    expect([
      dataOf(-32603, "Internal error"),
      dataOf(-32000, "header not found"),
      revertDataOf(new TimeoutError(request)),
    ]).to.deep.equal(Array(3).fill(undefined));
  });
});
