import { pathOf } from "./agents.ts";
import { admin, allPages, answered } from "./http.ts";

export const makeVoid = async (target, by = admin) => (await answered(by.post("/v1/admin/voids", target), 201)).void;
export const undoVoid = ({ id }, by = admin) => answered(by.post(`/v1/admin/voids/${id}/undo`, {}));
export const evidenceOf = (agentId: string, show = "counted", by = admin, limit = 100) =>
  allPages(by, pathOf(agentId, `/evidence?show=${show}`), "evidence", limit);
export const inbox = (query = "", limit = 100) => allPages(admin, `/v1/admin/inbox${query}`, "items", limit);
