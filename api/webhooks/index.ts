// Who wants to be told when something happens to an agent, and have they been?

export { countRecentAttempts } from "./courier.ts";
export { deadWebhooks } from "./dead.ts";
export { webhooksPart } from "./part.ts";
