import { z } from "@hono/zod-openapi";
import { eq } from "drizzle-orm";
import { type Db, type Endpoint, endpoint, invalidField, lockUntilCommit, ok, queryInt } from "../../core/index.ts";
import { DEFAULT_SETTINGS, thresholdOf, TIER_NAMES, type TrustSettings } from "./composite.ts";
import { Share, Tier, Weights } from "./fields.ts";
import { trustSettings } from "./tables.ts";
import { markDue } from "./tiers.ts";

const Tiers = z
  .object({ tiers: z.array(z.object({ tier: Tier, name: z.enum(TIER_NAMES), threshold: Share })), weights: Weights })
  .openapi("Tiers");

async function settingsOf(db: Db, accountId: string): Promise<TrustSettings> {
  return (
    (await db.select().from(trustSettings).where(eq(trustSettings.accountId, accountId)))[0]?.settings ??
    DEFAULT_SETTINGS
  );
}

function showTiers(settings: TrustSettings): z.infer<typeof Tiers> {
  return {
    tiers: TIER_NAMES.map((name, tier) => ({ tier, name, threshold: thresholdOf(settings, tier) })),
    weights: settings.weights,
  };
}

function change(
  db: Db,
  accountId: string,
  edit: (settings: TrustSettings) => Partial<TrustSettings>,
): Promise<z.infer<typeof Tiers>> {
  return db.transaction(async (tx) => {
    await lockUntilCommit(tx, `receipts of ${accountId}`);
    const before = await settingsOf(tx, accountId);
    const settings = { ...before, ...edit(before) };
    await tx
      .insert(trustSettings)
      .values({ accountId, settings })
      .onConflictDoUpdate({ target: trustSettings.accountId, set: { settings } });
    await markDue(tx, { accountId });
    return showTiers(settings);
  });
}

function withThreshold(
  { thresholds }: TrustSettings,
  tier: number,
  threshold: number,
): Pick<TrustSettings, "thresholds"> {
  const [below, above] = [thresholds[tier - 2] ?? 0, thresholds[tier]];
  if (threshold <= below)
    throw invalidField("threshold", `Thresholds stay in order, so it must be above tier ${tier - 1}'s, ${below}`);
  if (above !== undefined && threshold >= above)
    throw invalidField("threshold", `Thresholds stay in order, so it must be below tier ${tier + 1}'s, ${above}`);
  return { thresholds: thresholds.with(tier - 1, threshold) as TrustSettings["thresholds"] };
}

export const settingsRoutes: Endpoint[] = [
  endpoint({
    operationId: "getTiers",
    method: "get",
    path: "/tiers",
    summary: "This account's tier thresholds and weights",
    access: "key",
    replies: { 200: Tiers },
    handle: async ({ db, caller }) => ok(showTiers(await settingsOf(db, caller.accountId))),
  }),
  endpoint({
    operationId: "setTierThreshold",
    method: "put",
    path: "/tiers/{tier}",
    summary: "Set where tier 1, 2 or 3 starts",
    access: "key",
    params: z.object({ tier: queryInt(1, 3) }),
    body: z.object({ threshold: Share }),
    replies: { 200: Tiers },
    handle: async ({ db, caller, params, body }) =>
      ok(await change(db, caller.accountId, (settings) => withThreshold(settings, params.tier, body.threshold))),
  }),
  endpoint({
    operationId: "setWeights",
    method: "put",
    path: "/weights",
    summary: "Set the three weights of the composite",
    access: "key",
    body: Weights.refine(
      ({ identity, config, behavior }) => Math.abs(identity + config + behavior - 1) < 1e-6,
      "identity, config and behavior must add up to 1",
    ),
    replies: { 200: Tiers },
    handle: async ({ db, caller, body }) => ok(await change(db, caller.accountId, () => ({ weights: body }))),
  }),
];
