import type { Announce, Part, Platform } from "../core/index.ts";
import { Courier, forgetOldMessages } from "./courier.ts";
import { DELIVERY_QUEUE, Outbox } from "./outbox.ts";
import { resealSecrets } from "./reseal.ts";
import { webhookRoutes } from "./routes.ts";

export function webhooksPart(platform: Platform): Part & { announce: Announce } {
  const outbox = new Outbox(platform.jobs);
  return {
    routes: [webhookRoutes(outbox, platform.outbound, platform.vault)],
    queues: [DELIVERY_QUEUE],
    housekeeping: [forgetOldMessages],
    async startWork() {
      await resealSecrets(platform.db, platform.vault);
      new Courier({ ...platform, outbox }).start();
    },
    announce: outbox.announce,
  };
}
