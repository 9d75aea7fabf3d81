import {
  type AbiEvent,
  type Address,
  encodeAbiParameters,
  type Hex,
  keccak256,
  pad,
  toEventSelector,
  toHex,
  zeroAddress,
  zeroHash,
} from "viem";
import { erc8004IdentityAbi, erc8004ReputationAbi } from "../../../sdk/src/erc8004.ts";
import { MAINNET_REGISTRIES } from "../../settings/erc8004-chains.ts";
import type { Happening } from "./population.ts";

export interface EncodedLog {
  address: Address;
  topics: Hex[];
  data: Hex;
}

const word = (value: number): Hex => toHex(value, { size: 32 });

function encoderOf(address: Address, event: AbiEvent): (topics: Hex[], values: unknown[]) => EncodedLog {
  const [selector, inData] = [toEventSelector(event), event.inputs.filter(({ indexed }) => !indexed)];
  return (topics, values) => ({ address, topics: [selector, ...topics], data: encodeAbiParameters(inData, values) });
}

/** Gives the function that makes the logs which the reference contracts emit. It numbers each reviewer's feedback. */
export function logEncoder(): (happening: Happening) => EncodedLog[] {
  const { identity, reputation } = MAINNET_REGISTRIES;
  const [Registered, , MetadataSet, Transfer] = erc8004IdentityAbi;
  const [registered, metadataSet] = [encoderOf(identity, Registered), encoderOf(identity, MetadataSet)];
  const [transfer, newFeedback] = [encoderOf(identity, Transfer), encoderOf(reputation, erc8004ReputationAbi[0])];
  const [indexes, hashes] = [new Map<string, number>(), new Map<string, Hex>()];
  const hashOf = (text: string): Hex => hashes.get(text) ?? (hashes.set(text, keccak256(toHex(text))), hashOf(text));

  return (happening) => {
    const token = word(happening.token);
    if ("owner" in happening) {
      const { owner, uri } = happening;
      return [
        transfer([pad(zeroAddress), pad(owner), token], []),
        registered([token, pad(owner)], [uri]),
        metadataSet([token, hashOf("agentWallet")], ["agentWallet", owner]),
      ];
    }
    const { reviewer, tag, value } = happening;
    const index = (indexes.get(token + reviewer) ?? 0) + 1;
    indexes.set(token + reviewer, index);
    return [newFeedback([token, pad(reviewer), hashOf(tag)], [index, value, 0, tag, "", "", "", zeroHash])];
  };
}
