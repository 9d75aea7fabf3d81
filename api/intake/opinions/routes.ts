import type { EndpointGroup } from "../../core/index.ts";
import type { Ledger } from "../../trust/index.ts";
import { endorsementRoutes } from "./endorsements.ts";
import { reportRoutes } from "./reports.ts";

export function opinionRoutes(ledger: Ledger): EndpointGroup {
  return {
    tag: "Opinions",
    description: "What accounts and signed agents say of an agent.",
    endpoints: [...endorsementRoutes(ledger), ...reportRoutes(ledger)],
  };
}
