// May this agent go ahead? The payment preflight, `authorize`, and the middleware's look-up and traffic.

export { TIER_NAMES } from "./gateway/composite.ts";
export { gatesPart } from "./part.ts";
