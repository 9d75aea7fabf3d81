import { createClient, type RegistryClient } from "../../sdk/src/index.ts";
import { didOf } from "./cast.ts";

/** The agents of the demo's owner. The admin has the rest. */
export const OWNED = ["courier", "dispatcher", "broker"];

/** Leaves a report and a dispute for staff, beside Courier's quarantine, and failures for the owner to answer. */
export async function addCases(
  url: string,
  { admin, owner, customer }: Record<"admin" | "owner" | "customer", RegistryClient>,
): Promise<void> {
  await customer.reportAgent({
    path: { id: didOf("courier") },
    body: {
      reason: "It charged us twice for one delivery, and has not answered for a week.",
      evidence: "Invoices 1041 and 1042 have the same tracking number.",
    },
  });

  const id = didOf("broker");
  const { evidence } = await owner.listEvidence({ path: { id } });
  const [last, before] = evidence.filter(({ kind }) => kind === "negative");
  if (!last || !before) throw new Error("The demo's Broker should have failed payments");
  await owner.disputeEvidence({
    path: { id, evidenceId: last.id },
    body: { reason: "This trade settled four minutes late, but it did settle. The bank's reference is DEMO-7731." },
  });
  await owner.replyToEvidence({
    path: { id, evidenceId: before.id },
    body: { text: "Our clearing bank was down for five hours. Every customer has been paid since." },
  });

  const { apiKey } = await admin.addStaff({ body: { name: "Demo Moderator", role: "moderator" } });
  await createClient({ url, apiKey }).banAgent({
    path: { id: "https://phishing.example" },
    body: { reason: "It copies another shop's invoices, with a wallet of its own." },
  });
}
