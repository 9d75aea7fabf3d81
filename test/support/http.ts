import { expect } from "chai";
import { eventually } from "./eventually.ts";
import { responseChecker } from "./response-checker.ts";
import { ADMIN_KEY, stack } from "./stack.ts";

let checker;

/** A client of the API. It holds every answer against the OpenAPI document. */
export function client(key?: string, url?: string) {
  async function send(method: string, path: string, body?: unknown, headers = {}) {
    const isRaw = body === undefined || typeof body === "string" || body instanceof Uint8Array;
    const response = await fetch(`${url ?? stack.url}${path}`, {
      method,
      headers: { ...(key && { "x-api-key": key }), "content-type": "application/json", ...headers },
      body: isRaw ? body : JSON.stringify(body),
      redirect: "manual",
    });
    const text = await response.text();
    const isJson = /[/+]json/.test(response.headers.get("content-type") ?? "");
    const answer = { status: response.status, headers: response.headers, body: isJson ? JSON.parse(text) : text };
    checker ??= fetch(`${stack.url}/openapi.json`).then(async (document) => responseChecker(await document.json()));
    (await checker)(method, path, answer);
    return answer;
  }
  return {
    send,
    get: (path: string, headers?) => send("GET", path, undefined, headers),
    post: (path: string, body?, headers?) => send("POST", path, body, headers),
    put: (path: string, body?, headers?) => send("PUT", path, body, headers),
    patch: (path: string, body?, headers?) => send("PATCH", path, body, headers),
    delete: (path: string, headers?) => send("DELETE", path, undefined, headers),
  };
}

export const anyone = client();
export const admin = client(ADMIN_KEY);

/** The body of an answer that must have this status. */
export async function answered(request, status = 200) {
  const response = await request;
  expect(response.status, JSON.stringify(response.body)).to.equal(status);
  return response.body;
}

/** The problem document of an answer that must be this refusal. */
export async function refused(request, status: number, code: string, detail?: string | RegExp) {
  const problem = await answered(request, status);
  expect(problem.code, problem.detail).to.equal(code);
  if (typeof detail === "string") expect(problem.detail).to.include(detail);
  else if (detail) expect(problem.detail).to.match(detail);
  return problem;
}

let counter = 0;
export const unique = (name: string) => `${name}-${++counter}`;
export const newDid = (name = "agent") => `did:web:${unique(name)}.example.com`;

export async function newAccount(fields = {}) {
  const { account, apiKey, key } = await answered(
    admin.post("/v1/admin/accounts", { name: unique("account"), plan: "pro", ...fields }),
    201,
  );
  return { ...client(apiKey), id: account.id, key: apiKey, keyId: key.id, operatorDid: newDid("operator") };
}

export async function newStaff(role: "admin" | "moderator") {
  const { staff, apiKey } = await answered(admin.post("/v1/admin/staff", { name: unique(role), role }), 201);
  return { ...client(apiKey), ...staff, key: apiKey };
}

/** Every item of a list, fetched in pages. */
export async function allPages(caller, path: string, field: string, limit = 100) {
  const items = [];
  for (let cursor; cursor !== null;) {
    const page = await answered(
      caller.get(`${path}${path.includes("?") ? "&" : "?"}limit=${limit}${cursor ? `&cursor=${cursor}` : ""}`),
    );
    items.push(...page[field]);
    cursor = page.nextCursor;
  }
  return items;
}

/** Returns once reads see every block mined so far. */
export const indexed = () => eventually(async () => (await anyone.get("/ready")).status === 200);

export const countBy = (items, keyOf) =>
  Object.fromEntries(Object.entries(Object.groupBy(items, keyOf)).map(([key, group]) => [key, group.length]));

export const newAgentId = () => `agent:${unique("test")}`;
export const times = (count: number, make) => Promise.all(Array.from({ length: count }, (_, index) => make(index)));

let signUps;
/** An account that anyone could have opened, which has no weight. */
export async function signedUp(limits = { maxAgents: 1000, maxEventsPerMonth: 5000, eventWrites: 5000 }) {
  const { url } = await (signUps ??= stack.startReplica({ settings: { OPEN_SIGNUP: "true" } }));
  const { account, apiKey } = await answered(client(undefined, url).post("/v1/accounts", {}), 201);
  await answered(admin.patch(`/v1/admin/accounts/${account.id}`, { limits }));
  return { ...client(apiKey), id: account.id, key: apiKey, operatorDid: newDid("operator") };
}
