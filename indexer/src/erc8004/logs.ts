import { type Context, ponder } from "ponder:registry";
import { erc8004Event } from "ponder:schema";
import { type Hex, zeroAddress } from "viem";
import { type Erc8004Facts, LOGS_PER_BLOCK } from "../../columns.ts";
import { settings } from "../../settings.ts";
import { storableText } from "../chain-text.ts";

/** Feedback is cheap to give, so its texts are cut. A registration's URI may be the whole file, and is kept. */
const MAX_TEXT_LENGTH = 2048;
const MAX_TAG_LENGTH = 200;

interface Call {
  event: {
    block: { number: bigint; hash: Hex; timestamp: bigint };
    log: { logIndex: number };
    transaction: { hash: Hex };
  };
  context: Pick<Context, "db">;
}

async function keep({ event, context }: Call, token: bigint, address: Hex | null, facts: Erc8004Facts): Promise<void> {
  await context.db.insert(erc8004Event).values({
    sequence: Number(event.block.number) * LOGS_PER_BLOCK + event.log.logIndex,
    origin: settings.erc8004?.origin ?? "",
    blockHash: event.block.hash,
    transactionHash: event.transaction.hash,
    time: Number(event.block.timestamp),
    tokenId: String(token),
    address: address === null || address === zeroAddress ? null : (address.toLowerCase() as Hex),
    facts,
  });
}

const cut = (text: string, length: number): string => storableText(text.slice(0, length)).toWellFormed();

/** The value is an address, packed or padded. Anything else unsets the wallet. */
function walletIn(value: Hex): Hex | null {
  return /^0x(0{24})?[0-9a-f]{40}$/i.test(value) ? `0x${value.slice(-40)}` : null;
}

if (settings.erc8004) {
  ponder.on("Identity:Registered", (call) => {
    const { agentId, agentURI, owner } = call.event.args;
    return keep(call, agentId, owner, { name: "Registered", uri: storableText(agentURI) });
  });
  ponder.on("Identity:URIUpdated", (call) => {
    const { agentId, newURI } = call.event.args;
    return keep(call, agentId, null, { name: "URIUpdated", uri: storableText(newURI) });
  });
  ponder.on("Identity:Transfer", (call) => {
    const { tokenId, from, to } = call.event.args;
    return keep(call, tokenId, to, { name: "Transfer", from: from.toLowerCase() as Hex });
  });
  ponder.on("Identity:MetadataSet", async (call) => {
    const { agentId, metadataKey, metadataValue } = call.event.args;
    if (metadataKey === "agentWallet") await keep(call, agentId, walletIn(metadataValue), { name: "WalletSet" });
  });
}

if (settings.erc8004?.reputation) {
  ponder.on("Reputation:NewFeedback", (call) => {
    const { args } = call.event;
    return keep(call, args.agentId, args.clientAddress, {
      name: "NewFeedback",
      index: String(args.feedbackIndex),
      value: String(args.value),
      decimals: args.valueDecimals,
      tag1: cut(args.tag1, MAX_TAG_LENGTH),
      tag2: cut(args.tag2, MAX_TAG_LENGTH),
      endpoint: cut(args.endpoint, MAX_TEXT_LENGTH),
      uri: cut(args.feedbackURI, MAX_TEXT_LENGTH),
      hash: args.feedbackHash,
    });
  });
  ponder.on("Reputation:FeedbackRevoked", (call) => {
    const { agentId, clientAddress, feedbackIndex } = call.event.args;
    return keep(call, agentId, clientAddress, { name: "FeedbackRevoked", index: String(feedbackIndex) });
  });
}
