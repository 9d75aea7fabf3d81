import type { AccountSettings } from "../accounts/index.ts";
import type { AgentSettings } from "../agents/index.ts";
import type { ChainSettings, RelaySettings } from "../chain/index.ts";
import type { GateSettings } from "../gates/index.ts";
import type { IntakeSettings } from "../intake/index.ts";
import type { PaymentSettings } from "../payments/index.ts";

/** What the API and the worker run on, checked and with every default filled in. */
export interface Config
  extends AccountSettings, RelaySettings, AgentSettings, IntakeSettings, GateSettings, PaymentSettings {
  databaseUrl: string;
  /** Undefined if the server follows only ERC-8004. */
  chain: ChainSettings | undefined;
  secretKey: string;
  oldSecretKeys: string[];
}
