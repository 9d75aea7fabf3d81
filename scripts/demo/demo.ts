import { createClient, type RegistryClient, RegistryError } from "../../sdk/src/index.ts";
import type { LocalInfo } from "../stack/data-folder.ts";
import type { OpenApp } from "../stack/start.ts";
import { addCases, OWNED } from "./cases.ts";
import { CAST, didOf } from "./cast.ts";
import { addOnChain } from "./on-chain.ts";
import { paymentHistory } from "./payments.ts";
import { addPurchases } from "./purchases.ts";

type DemoStack = LocalInfo & { openApp: OpenApp };

const SERVICES = ["Demo Marketplace", "Demo Bank", "Demo Helpdesk"];
const RING_SIZE = 50;

/** The accounts that a newcomer can sign in as, by their names. */
const PEOPLE: Record<string, string> = { "Demo Buyer": "buyer", "Demo Owner": "owner" };

/** Adds the demo unless an earlier start did, and gives the ids of its people's accounts. */
export async function addDemo(stack: DemoStack, tell: (message: string) => void): Promise<Record<string, string>> {
  await addPopulation(stack, tell);
  const people: Record<string, string> = {};
  for await (const { id, name, signedUp } of createClient({ url: stack.apiUrl, apiKey: stack.adminKey }).paginate(
    "listAccounts",
  ))
    if (Object.hasOwn(PEOPLE, name) && !signedUp) people[PEOPLE[name] as string] ??= id;
  return people;
}

/** All of it goes through the public interfaces. */
async function addPopulation(
  { apiUrl: url, adminKey, rpcUrl, registry, openApp }: DemoStack,
  tell: (message: string) => void,
): Promise<void> {
  const admin = createClient({ url, apiKey: adminKey });
  // The ring comes last, and the validators first.
  if (await isKnown(admin, didOf("ring-0"))) return;
  for await (const { name } of admin.paginate("listValidators"))
    if (name.startsWith("Demo "))
      return tell("The demo was cut short in this DATA_DIR. Use a new one to see all of it.");

  tell("Adding the demo agents...");
  await addOnChain(admin, rpcUrl, registry);
  const { apiKey: ownersKey } = await admin.createAccount({ body: { name: "Demo Owner", plan: "pro", weight: null } });
  const owner = createClient({ url, apiKey: ownersKey });
  for (const { slug, name, description, intent } of CAST) {
    const profile = { name: `${name} (demo)`, description, intents: [intent], tags: ["demo"], locationScope: "Global" };
    await (OWNED.includes(slug) ? owner : admin).createProfile({ body: { agentId: didOf(slug), ...profile } });
  }
  const accounts = await Promise.all(
    SERVICES.map((name) => admin.createAccount({ body: { name, publicName: name, plan: "pro" } })),
  );
  const services = accounts.map(({ apiKey }) => createClient({ url, apiKey }));
  await Promise.all(services.map(giveFeedback));
  await services[0]?.endorseAgent({
    path: { id: didOf("treasurer") },
    body: { message: "Has paid our invoices without a fault." },
  });
  await services[1]?.recordEvent({ body: { agentId: didOf("hype"), kind: "negative", eventType: "failed_payment" } });
  const payments = paymentHistory(
    accounts.map(({ account }) => account.id),
    new Date(),
  );
  await admin.importEvidence({ contentType: "text/csv", body: payments });
  await addCases(url, { admin, owner, customer: services[0] as RegistryClient });
  await addPurchases(admin, openApp);
  await admin.importEvidence({ contentType: "text/csv", body: ringOfFakes() });
  await admin.recomputeWeights();
}

async function isKnown(api: RegistryClient, id: string): Promise<boolean> {
  try {
    return Boolean(await api.getAgent({ path: { id } }));
  } catch (error) {
    if (error instanceof RegistryError && error.status === 404) return false;
    throw error;
  }
}

async function giveFeedback(service: RegistryClient): Promise<void> {
  for (const { slug, ratings } of CAST)
    for (const rating of ratings)
      await service.giveFeedback({ body: { agentId: didOf(slug), rating, success: rating >= 0.5, latencyMs: 600 } });
}

/** Each vouches for the next, and praises Hype. */
function ringOfFakes(): string {
  const fake = (index: number): string => didOf(`ring-${index % RING_SIZE}`);
  const rows = Array.from({ length: RING_SIZE }, (_, index) =>
    [fake(index + 1), didOf("hype")].map((agentId) => `${fake(index)},${agentId},positive`),
  );
  return ["source,agentId,kind", ...rows.flat()].join("\n");
}
