import { z } from "@hono/zod-openapi";
import { AgentId, camelCaseOf, Time } from "../../core/index.ts";
import { PublicJwk, PublicKeyInput } from "./public-key.ts";

const MAX_SCHEMA_BYTES = 16_384;

const text = (max: number): z.ZodString => z.string().trim().min(1).max(max);
const list = (items: number, length: number): z.ZodArray<z.ZodString> => z.array(text(length)).max(items);

const DESCRIPTION = {
  name: text(200),
  version: text(64),
  description: z.string().trim().max(2000),
  provider: text(200).describe("As the owner tells it. A provider's own word is under `verification`."),
  configHash: text(200),
  capabilities: list(64, 128),
  endpoint: text(2048).describe("An https URL"),
  intents: list(64, 128).describe("Dotted names, such as travel.flight.book"),
  tasks: list(64, 300),
  categories: list(32, 64),
  tags: list(64, 64),
  languages: list(32, 35),
  locationScope: text(200).describe("Global, or a place from narrow to wide, such as Lisbon, Portugal"),
  inputSchema: z
    .record(z.string(), z.unknown())
    .refine(
      (schema) => Buffer.byteLength(JSON.stringify(schema)) <= MAX_SCHEMA_BYTES,
      `At most ${MAX_SCHEMA_BYTES} bytes`,
    ),
};

const Email = z.email({ pattern: z.regexes.html5Email, message: "Expected an email address" }).max(254);
const Github = text(100);

export const Description = z
  .object({ ...DESCRIPTION, github: Github })
  .partial()
  .required({ name: true });
export type Description = z.infer<typeof Description>;

const HIDEABLE = ["publicKey", "owner", "owner.github", "owner.email", ...Object.keys(DESCRIPTION)] as const;
const Hideable = z.preprocess(
  (name) => (typeof name === "string" && camelCaseOf(name, HIDEABLE)) || name,
  z.enum(HIDEABLE),
);
const PrivateFields = z
  .array(Hideable)
  .max(HIDEABLE.length)
  .describe("Left out of every public answer, and of search. The email always is.");

export const ClaimProof = z
  .object({
    expiresAt: z.int().min(0).describe("Unix seconds, at most an hour ahead"),
    signature: z.string().min(1).max(8194).describe("Hex from a wallet, or base64url from a key"),
  })
  .openapi("ClaimProof", { description: "The id's holder's signature over the SDK's `claimMessage`" });

export type ClaimProof = z.infer<typeof ClaimProof>;

export const NewProfile = z.object({
  ...z.object(DESCRIPTION).partial().shape,
  name: DESCRIPTION.name,
  agentId: AgentId.optional().describe("Also read as `id`. One is made if left out."),
  owner: z.object({ email: Email.optional(), github: Github.optional() }).optional(),
  publicKey: PublicKeyInput.optional(),
  privateFields: PrivateFields.optional(),
  proof: ClaimProof.optional(),
});

type Clearable<Shape extends z.ZodRawShape> = { [Name in keyof Shape]: z.ZodOptional<z.ZodNullable<Shape[Name]>> };

function clearable<Shape extends Record<string, z.ZodType>>(shape: Shape): Clearable<Shape> {
  return Object.fromEntries(
    Object.entries(shape).map(([name, schema]) => [name, schema.nullish()]),
  ) as Clearable<Shape>;
}

export const ProfileChanges = z
  .object({
    ...clearable(DESCRIPTION),
    name: DESCRIPTION.name.optional(),
    owner: z.object(clearable({ email: Email, github: Github })).nullish(),
    publicKey: PublicKeyInput.nullish(),
    privateFields: PrivateFields.optional(),
    proof: ClaimProof.optional(),
  })
  .describe("A field that is left out stays, and null removes one");

export type ProfileChanges = z.infer<typeof ProfileChanges>;

const Proven = z
  .boolean()
  .describe("Whether the owner has signed with the key or wallet that the id names, or that its DID document lists");

export const PublicProfile = z
  .object({
    agentId: z.string(),
    ...z.object(DESCRIPTION).partial().shape,
    owner: z.object({ github: z.string() }).optional(),
    publicKey: PublicJwk.optional().describe("Shown once it is bound"),
    proven: Proven.optional(),
    createdAt: Time,
    updatedAt: Time,
  })
  .openapi("Profile");

export const OwnProfile = z
  .object({
    ...PublicProfile.shape,
    owner: z.object({ email: z.string().optional(), emailVerified: z.boolean(), github: z.string().optional() }),
    publicKey: PublicJwk.optional(),
    key: z.object({ keyId: z.string(), bound: z.boolean() }).nullable(),
    privateFields: z.array(z.string()),
    proven: Proven,
  })
  .openapi("OwnProfile");

export type PublicProfile = z.infer<typeof PublicProfile>;
export type OwnProfile = z.infer<typeof OwnProfile>;
