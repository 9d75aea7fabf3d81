import { z } from "@hono/zod-openapi";
import { AgentIdPath, endpoint, type EndpointGroup, ok } from "../../core/index.ts";

export const identityRoutes: EndpointGroup = {
  tag: "Profiles",
  endpoints: [
    endpoint({
      operationId: "bindKey",
      method: "post",
      path: "/agents/{id}/key/bind",
      summary: "Bind the key in an agent's profile, by signing this request with it",
      description: "Any other signed request that names the agent in Agent-Id does the same.",
      access: "signature",
      params: AgentIdPath,
      namesSigner: ({ params }) => params.id,
      replies: { 200: z.object({ agentId: z.string(), keyId: z.string(), bound: z.boolean() }) },
      handle: ({ caller }) => ok({ agentId: caller.agentId, keyId: caller.keyId, bound: true }),
    }),
  ],
};
