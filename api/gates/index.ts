// May this agent go ahead? The verdict's routes and tools, the payment preflight, `authorize`, and the middleware's look-up.

export { TIER_NAMES } from "./gateway/composite.ts";
export { mcpRoutes } from "./mcp/routes.ts";
export { type GateSettings, gatesPart } from "./part.ts";
