import { parseAbi } from "viem";

/** The events of ERC-8004's Identity registry that are indexed. */
export const erc8004IdentityAbi = parseAbi([
  "event Registered(uint256 indexed agentId, string agentURI, address indexed owner)",
  "event URIUpdated(uint256 indexed agentId, string newURI, address indexed updatedBy)",
  "event MetadataSet(uint256 indexed agentId, string indexed indexedMetadataKey, string metadataKey, bytes metadataValue)",
  "event Transfer(address indexed from, address indexed to, uint256 indexed tokenId)",
]);

/** The events of ERC-8004's Reputation registry that are indexed. */
export const erc8004ReputationAbi = parseAbi([
  "event NewFeedback(uint256 indexed agentId, address indexed clientAddress, uint64 feedbackIndex, int128 value, uint8 valueDecimals, string indexed indexedTag1, string tag1, string tag2, string endpoint, string feedbackURI, bytes32 feedbackHash)",
  "event FeedbackRevoked(uint256 indexed agentId, address indexed clientAddress, uint64 indexed feedbackIndex)",
  "event ResponseAppended(uint256 indexed agentId, address indexed clientAddress, uint64 feedbackIndex, address indexed responder, string responseURI, bytes32 responseHash)",
]);

/** The id under which an ERC-8004 agent is scored. */
export function erc8004AgentId(chainId: number, tokenId: bigint | number | string): string {
  return `erc8004:${chainId}:${tokenId}`;
}

/** The id of a reviewer as a source, such as for making it an anchor. */
export function erc8004ReviewerId(chainId: number, address: string): string {
  return `did:pkh:eip155:${chainId}:${address.toLowerCase()}`;
}
