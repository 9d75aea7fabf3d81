import {
  type AbiEvent,
  type Address,
  decodeAbiParameters,
  type DecodeEventLogReturnType,
  type Hex,
  toEventSelector,
  zeroAddress,
} from "viem";
import type { Erc8004Facts } from "../../../indexer/columns.ts";
import { erc8004IdentityAbi, erc8004ReputationAbi } from "../../../sdk/src/erc8004.ts";
import { storable, unpadded } from "../../core/index.ts";

/** Feedback is cheap to give, so its texts are cut. A registration's URI may be the whole file, and is kept. */
const MAX_TEXT_LENGTH = 2048;
const MAX_TAG_LENGTH = 200;

/** As the node sent it. */
export interface RawLog {
  address: Address;
  topics: Hex[];
  data: Hex;
  blockNumber: Hex;
  blockHash: Hex;
  blockTimestamp?: Hex | null;
  transactionHash: Hex;
  logIndex: Hex;
  removed?: boolean;
}

export interface Said {
  tokenId: string;
  /** Whether the Reputation registry said it. */
  isFeedback: boolean;
  /** The owner, wallet or reviewer, in lower case. Null for none, and for the zero address. */
  address: Address | null;
  facts: Erc8004Facts;
}

type Event = DecodeEventLogReturnType<[...typeof erc8004IdentityAbi, ...typeof erc8004ReputationAbi]>;

const EVENTS = new Map(
  [erc8004IdentityAbi, erc8004ReputationAbi].flatMap((abi: readonly AbiEvent[]) =>
    abi.map((event) => {
      const [inTopics, inData] = [true, false].map((is) =>
        event.inputs.filter(({ indexed = false }) => indexed === is),
      );
      const layout = { eventName: event.name, inTopics: inTopics ?? [], inData: inData ?? [] };
      return [toEventSelector(event), { ...layout, isFeedback: abi === erc8004ReputationAbi }] as const;
    }),
  ),
);

export const EVENT_TOPICS: Hex[] = [...EVENTS.keys()];

/**
 * What is kept of a log. Undefined if it is of no interest, or does not fit its event. viem's `decodeEventLog` would
 * hash the events' signatures anew for every log.
 */
export function decodeLog(log: RawLog, identity: Address, reputation: Address | undefined): Said | undefined {
  const [selector = "0x", ...topics] = log.topics;
  const event = EVENTS.get(selector);
  if (event?.inTopics.length !== topics.length) return undefined;
  const { eventName, inTopics, inData, isFeedback } = event;
  if (log.address.toLowerCase() !== (isFeedback ? reputation : identity)?.toLowerCase()) return undefined;

  const args: Record<string, unknown> = {};
  inTopics.forEach(({ name = "", type }, index) => {
    const topic = topics[index] as Hex;
    args[name] = type === "address" ? `0x${topic.slice(-40).toLowerCase()}` : BigInt(topic);
  });
  try {
    const values = inData.length > 0 ? decodeAbiParameters(inData, log.data) : [];
    inData.forEach(({ name = "" }, index) => (args[name] = values[index]));
  } catch {
    return undefined;
  }
  const [token, address, facts] = kept({ eventName, args } as Event) ?? [];
  return (
    facts && { tokenId: String(token), isFeedback, address: address === zeroAddress ? null : (address ?? null), facts }
  );
}

function kept({ eventName: name, args }: Event): [token: bigint, address: Address | null, Erc8004Facts] | undefined {
  switch (name) {
    case "Registered":
      return [args.agentId, args.owner, { name, uri: storable(args.agentURI) }];
    case "URIUpdated":
      return [args.agentId, null, { name, uri: storable(args.newURI) }];
    case "Transfer":
      return [args.tokenId, args.to, { name, from: args.from }];
    case "MetadataSet":
      if (args.metadataKey !== "agentWallet") return undefined;
      return [args.agentId, walletIn(args.metadataValue), { name: "WalletSet" }];
    case "FeedbackRevoked":
      return [args.agentId, args.clientAddress, { name, index: String(args.feedbackIndex) }];
    case "ResponseAppended": {
      const [index, uri] = [String(args.feedbackIndex), storable(unpadded(args.responseURI), MAX_TEXT_LENGTH)];
      return [
        args.agentId,
        args.clientAddress,
        { name, index, responder: args.responder, uri, hash: args.responseHash },
      ];
    }
    case "NewFeedback":
      return [
        args.agentId,
        args.clientAddress,
        {
          name,
          index: String(args.feedbackIndex),
          value: String(args.value),
          decimals: args.valueDecimals,
          tag1: storable(unpadded(args.tag1), MAX_TAG_LENGTH),
          tag2: storable(unpadded(args.tag2), MAX_TAG_LENGTH),
          endpoint: storable(unpadded(args.endpoint), MAX_TEXT_LENGTH),
          uri: storable(unpadded(args.feedbackURI), MAX_TEXT_LENGTH),
          hash: args.feedbackHash,
        },
      ];
  }
}

/** The value is an address, packed or padded. Anything else unsets the wallet. */
function walletIn(value: Hex): Address | null {
  return /^0x(0{24})?[0-9a-f]{40}$/i.test(value) ? `0x${value.slice(-40).toLowerCase()}` : null;
}
