import { z } from "@hono/zod-openapi";
import { brief, storable, unpadded } from "../../../core/index.ts";
import { type FieldReader, isAbsent } from "./fields.ts";
import { isJsonObject, type Json } from "./parse.ts";
import { placeholderIn } from "./placeholders.ts";

const FILE_TYPE = "https://eips.ethereum.org/EIPS/eip-8004#registration-v1";
const MAX_URL_LENGTH = 2048;
const SKILL_LISTS = ["skills", "a2aSkills", "mcpTools"];
const MAX_TOOLS = 256;

const Text = z.string().nullable();
const Words = z.array(z.string());

const Service = z.object({
  name: Text,
  endpoint: z.string(),
  version: Text,
  skills: Words.describe("Its skills, a2aSkills and mcpTools"),
  tools: Words.optional().describe("Further names of tools and skills: from `tools`, from objects, and past the 64th"),
  domains: Words,
});

export const Registration = z
  .object({
    name: Text,
    description: Text,
    image: Text,
    services: z.array(Service).describe("Only those with an endpoint"),
    active: z.boolean().nullable(),
    x402Support: z.boolean().nullable(),
    registrations: z.array(z.object({ agentId: z.string(), agentRegistry: Text })),
    supportedTrust: Words,
    tags: Words,
  })
  .openapi("Erc8004Registration", {
    description: "What could be read of a registration file. Nothing in it is verified.",
  });

export type Registration = z.infer<typeof Registration>;
type Service = z.infer<typeof Service>;

/** Null if the file has none of a registration's fields. Only the name is missed when it is left out. */
export function readRegistration(file: Json, read: FieldReader): Registration | null {
  const type = read.find(file, "type");
  if (!isAbsent(type) && type !== FILE_TYPE) read.unexpected("type", FILE_TYPE, type);
  const registration: Registration = {
    name: read.text("name", read.find(file, "name"), 200),
    description: read.text("description", read.find(file, "description"), 2000),
    image: read.text("image", read.find(file, "image"), MAX_URL_LENGTH, "drop"),
    services: readServices(read.find(file, "services", "endpoints"), read),
    active: read.flag("active", read.find(file, "active")),
    x402Support: read.flag("x402Support", read.find(file, "x402Support")),
    registrations: read.list("registrations", read.find(file, "registrations"), (field, item) =>
      readEntry(field, item, read),
    ),
    supportedTrust: read.words("supportedTrust", read.find(file, "supportedTrust", "supportedTrusts")),
    tags: read.words("tags", file.tags),
  };
  if (registration.name === null && (isAbsent(file.name) || typeof file.name === "string"))
    read.warn("name", "It is missing or empty");
  if (Object.values(registration).some((value) => (Array.isArray(value) ? value.length > 0 : value !== null)))
    return registration;
  read.warn("file", "It has none of the fields of a registration, such as name or services");
  return null;
}

function readServices(value: unknown, read: FieldReader): Service[] {
  let services = value;
  if (isJsonObject(value) && !("endpoint" in value)) {
    read.warn("services", "Expected a list. It is an object, whose keys are read as the services' names");
    services = Object.entries(value).flatMap(([name, items]) =>
      [items].flat().map((item) => (isJsonObject(item) ? { name, ...item } : { name, endpoint: item })),
    );
  }
  return read.list("services", services, (field, item) => readService(field, item, read));
}

function readService(field: string, item: unknown, read: FieldReader): Service | null {
  if (!isJsonObject(item)) {
    read.unexpected(field, "an object with name and endpoint", item);
    return typeof item === "string" && URL.canParse(item) ? readService(field, { endpoint: item }, read) : null;
  }
  const given = read.find(item, "endpoint", "url", "serviceEndpoint");
  if (isAbsent(given) || (typeof given === "string" && given.trim() === "")) {
    read.warn(field, "It has no endpoint, and is left out");
    return null;
  }
  const endpoint = read.text(`${field}.endpoint`, given, MAX_URL_LENGTH, "drop");
  if (endpoint === null) return null;
  const placeholder = placeholderIn(endpoint);
  if (placeholder !== undefined)
    read.warn(
      `${field}.endpoint`,
      `It is a template with the placeholder ${brief(placeholder)}, so it cannot be called`,
    );
  const service: Service = {
    name: read.text(`${field}.name`, item.name ?? item.type, 64),
    endpoint,
    version: read.text(`${field}.version`, typeof item.version === "number" ? String(item.version) : item.version, 64),
    skills: SKILL_LISTS.flatMap((name) => read.words(`${field}.${name}`, item[name])),
    domains: read.words(`${field}.domains`, item.domains),
  };
  const tools = toolsIn(item).filter((tool) => !service.skills.includes(tool));
  return tools.length > 0 ? { ...service, tools } : service;
}

/** MCP lists a tool, and A2A a skill, as an object with a name. People copy those in. */
function toolsIn(service: Json): string[] {
  const names = [...SKILL_LISTS, "tools"]
    .flatMap((list) => service[list])
    .flatMap((item) => (isJsonObject(item) ? [item.name, item.id] : [item]))
    .flatMap((name) => (typeof name === "string" && storable(unpadded(name), 128)) || []);
  return [...new Set(names)].slice(0, MAX_TOOLS);
}

function readEntry(field: string, item: unknown, read: FieldReader): Registration["registrations"][number] | null {
  if (!isJsonObject(item)) return read.unexpected(field, "an object with agentId and agentRegistry", item);
  const { agentId = null } = item;
  const isNumber = typeof agentId === "number" && Number.isSafeInteger(agentId) && agentId >= 0;
  if (!isNumber) read.unexpected(`${field}.agentId`, "a number", agentId);
  if (!isNumber && !(typeof agentId === "string" && /^\d{1,78}$/.test(agentId))) return null;
  return {
    agentId: String(agentId),
    agentRegistry: read.text(`${field}.agentRegistry`, item.agentRegistry, 200, "drop"),
  };
}
