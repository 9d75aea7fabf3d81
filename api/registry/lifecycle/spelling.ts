import { spellingFault } from "../../../sdk/src/spelling.ts";
import { brief, invalidField } from "../../core/index.ts";

/** The contract refuses these too, but gives no cause, and its version 1 takes them. */
export function requirePlainSpelling(didsByField: Record<string, string>): void {
  for (const [field, did] of Object.entries(didsByField)) {
    const fault = spellingFault(did);
    if (fault) throw invalidField(field, fault.plain ? `${fault.cause}. Use ${brief(fault.plain)}` : fault.cause);
  }
}
