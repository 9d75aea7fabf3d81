import { z } from "@hono/zod-openapi";
import { asc, eq, gt } from "drizzle-orm";
import { keyIdOf, type PublicKey } from "../../../sdk/src/http/keys.ts";
import { createAccount, issueKey, requireAccount } from "../../accounts/index.ts";
import {
  created,
  endpoint,
  type EndpointGroup,
  newId,
  NextCursor,
  ok,
  PAGE_QUERY,
  Problem,
  PublicId,
  readCursor,
  Time,
  toPage,
} from "../../core/index.ts";
import { PublicJwk, PublicKeyInput } from "../profiles/public-key.ts";
import { type Provider as ProviderRow, provider } from "./tables.ts";

const Keys = z.array(PublicKeyInput).max(10);

const Provider = z
  .object({
    id: z.string(),
    domain: z.string(),
    name: z.string(),
    accountId: z.string(),
    keys: z.array(PublicJwk.extend({ kid: z.string() })),
    createdAt: Time,
  })
  .openapi("Provider");

function showProvider({ position, keys, createdAt, ...rest }: ProviderRow): z.infer<typeof Provider> {
  return {
    ...rest,
    keys: Object.entries(keys).map(([kid, key]) => ({ ...key, kid })),
    createdAt: createdAt.toISOString(),
  };
}

async function byThumbprint(keys: PublicKey[]): Promise<Record<string, PublicKey>> {
  return Object.fromEntries(await Promise.all(keys.map(async (key) => [await keyIdOf(key), key] as const)));
}

const notFound = (id: string): Problem => new Problem(404, "provider_not_found", `There is no provider ${id}`);
const ofOne = { access: "admin" as const, params: z.object({ id: PublicId }), problems: [404 as const] };

export const providerRoutes: EndpointGroup = {
  tag: "Verification",
  endpoints: [
    endpoint({
      operationId: "registerProvider",
      method: "post",
      path: "/admin/providers",
      summary: "Register a provider, whose signed statements make agents trusted",
      access: "admin",
      body: z.object({
        domain: z
          .string()
          .trim()
          .toLowerCase()
          .max(253)
          .regex(z.regexes.hostname, "Expected a domain, such as example.com"),
        keys: Keys,
        name: z.string().trim().min(1).max(200).optional(),
        accountId: PublicId.optional().describe(
          "The account that vouches and revokes for it. One is made if left out.",
        ),
      }),
      replies: {
        201: z.object({
          provider: Provider,
          apiKey: z.string().optional().describe("Of the account that was made. Shown this once."),
        }),
      },
      problems: [404],
      touches: ({
        body: {
          provider: { id, accountId },
        },
      }) => ({ type: "provider", id, result: { providerId: id, accountId } }),
      async handle({ db, body: { domain, name = domain, keys, accountId }, now }) {
        const account =
          accountId === undefined
            ? await createAccount(db, { name: name.slice(0, 200), plan: "starter" })
            : await requireAccount(db, accountId);
        const values = {
          id: newId("prv"),
          domain,
          name,
          accountId: account.id,
          keys: await byThumbprint(keys),
          createdAt: now,
        };
        const [row] = await db.insert(provider).values(values).onConflictDoNothing().returning();
        if (!row) throw new Problem(409, "provider_exists", "This domain, or this account, already has a provider");
        return created({
          provider: showProvider(row),
          apiKey: accountId === undefined ? (await issueKey(db, account.id)).secret : undefined,
        });
      },
    }),
    endpoint({
      operationId: "listProviders",
      method: "get",
      path: "/admin/providers",
      summary: "Registered providers",
      access: "admin",
      query: z.object(PAGE_QUERY),
      replies: { 200: z.object({ providers: z.array(Provider), nextCursor: NextCursor }) },
      async handle({ db, query: { cursor, limit } }) {
        const rows = await db
          .select()
          .from(provider)
          .where(gt(provider.position, readCursor(cursor, z.int()) ?? 0))
          .orderBy(asc(provider.position))
          .limit(limit + 1);
        const { items, nextCursor } = toPage(rows, limit, ({ position }) => position);
        return ok({ providers: items.map(showProvider), nextCursor });
      },
    }),
    endpoint({
      ...ofOne,
      operationId: "replaceProviderKeys",
      method: "put",
      path: "/admin/providers/{id}/keys",
      summary: "Replace a provider's keys. What a removed key signed no longer stands.",
      body: z.object({ keys: Keys }),
      replies: { 200: z.object({ provider: Provider }) },
      touches: (_reply, { params }) => ({ type: "provider", id: params.id }),
      async handle({ db, params, body }) {
        const [row] = await db
          .update(provider)
          .set({ keys: await byThumbprint(body.keys) })
          .where(eq(provider.id, params.id))
          .returning();
        if (!row) throw notFound(params.id);
        return ok({ provider: showProvider(row) });
      },
    }),
    endpoint({
      ...ofOne,
      operationId: "removeProvider",
      method: "delete",
      path: "/admin/providers/{id}",
      summary: "Remove a provider, with its statements and vouches",
      replies: { 200: z.object({ deleted: z.boolean() }) },
      touches: (_reply, { params }) => ({ type: "provider", id: params.id }),
      async handle({ db, params }) {
        if ((await db.delete(provider).where(eq(provider.id, params.id))).rowCount === 0) throw notFound(params.id);
        return ok({ deleted: true });
      },
    }),
  ],
};
