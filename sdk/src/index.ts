export * from "./abi.generated.ts";
export * from "./agent-id.ts";
export * from "./claim.ts";
export * from "./enums.ts";
export * from "./execution-key.ts";
export * from "./read.ts";
export { LEVEL_REQUIREMENTS } from "./rules/autonomy.ts";
export { type TrustBand, trustBand } from "./rules/score.ts";
export * from "./sign.ts";
