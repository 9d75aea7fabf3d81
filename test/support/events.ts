import { answered, unique } from "./http.ts";

export const DAY_MS = 86_400_000;
export const daysAgo = (days: number) => new Date(Date.now() - days * DAY_MS).toISOString();

const NEGATIVE = ["failed_payment", "security_flag", "abuse_report", "api_key_leak", "bad"];

/** Posts an event of that type. It has its own details, so that it is no duplicate. */
export const post = (caller, agentId: string, eventType = "good", more = {}) =>
  caller.post("/v1/events", {
    agentId,
    kind: NEGATIVE.includes(eventType) ? "negative" : "positive",
    eventType,
    details: unique("event"),
    ...more,
  });

export const report = (...args: Parameters<typeof post>) => answered(post(...args), 201);

export const scoreOf = (caller, agentId: string, query = "") =>
  answered(caller.get(`/v1/score?agentId=${encodeURIComponent(agentId)}${query}`));

export const preflight = (caller, agentId: string, payment = {}) =>
  answered(caller.post("/v1/integrations/clawcredit/preflight", { agentId, amountUsd: 10, ...payment }));
