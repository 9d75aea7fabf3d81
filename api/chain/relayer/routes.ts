import { z } from "@hono/zod-openapi";
import { endpoint, type EndpointGroup, ok, Problem, PublicId } from "../../core/index.ts";
import { findWrite, Write } from "./write-status.ts";

export const writeRoutes: EndpointGroup = {
  tag: "Relayed writes",
  description: "Calls that the relayer makes on an account's behalf.",
  endpoints: [
    endpoint({
      operationId: "getWrite",
      method: "get",
      path: "/writes/{id}",
      summary: "How far a relayed write has come",
      access: "key",
      params: z.object({ id: PublicId }),
      replies: { 200: z.object({ write: Write }) },
      problems: [404],
      async handle({ db, params, caller }) {
        const found = await findWrite(db, params.id);
        if (!found || !(caller.isAdmin || found.row.accountId === caller.accountId)) {
          throw new Problem(404, "write_not_found", `This account has no write ${params.id}`);
        }
        return ok({ write: found.write });
      },
    }),
  ],
};
