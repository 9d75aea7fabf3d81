import { parse } from "csv-parse/sync";
import { z } from "zod";
import type { RegistryClient } from "../../../sdk/src/rest/client.ts";

const Purchase = z.object({
  at: z.coerce.date(),
  origin: z.url(),
  wallet: z.string(),
  amountUsd: z.coerce.number(),
  status: z.coerce.number(),
  charged: z.stringbool(),
});
export type Purchase = z.infer<typeof Purchase>;

export interface Replayed extends Purchase {
  /** Undefined if it was allowed. */
  refusal: string | undefined;
}

export const parsePurchases = (csv: string): Purchase[] => z.array(Purchase).parse(parse(csv, { columns: true }));
export const isDelivery = ({ status }: Purchase): boolean => status >= 200 && status < 300;
export const isLoss = (purchase: Purchase): boolean => purchase.charged && !isDelivery(purchase);

/**
 * Asks before each purchase at its time, and reports what became of it. Of one that is refused the registry learns
 * nothing more.
 */
export async function replayPurchases(
  api: RegistryClient,
  purchases: Purchase[],
  { setClock, knowsCharge }: { setClock: (time: Date) => void; knowsCharge: boolean },
): Promise<Replayed[]> {
  const replayed: Replayed[] = [];
  for (const purchase of purchases) {
    const { at, origin: url, wallet, amountUsd, status: httpStatus } = purchase;
    setClock(at);
    const { payment, decision, reasons } = await api.askPayment({ body: { url, wallet, amountUsd } });
    replayed.push({ ...purchase, refusal: decision === "allow" ? undefined : reasons[0]?.code });
    if (decision !== "allow") continue;
    const result = isDelivery(purchase) ? "delivered" : httpStatus >= 500 ? "failed" : "rejected";
    const charged = knowsCharge ? purchase.charged : undefined;
    await api.endPayment({ path: { id: payment.id }, body: { result, httpStatus, charged } });
  }
  return replayed;
}
