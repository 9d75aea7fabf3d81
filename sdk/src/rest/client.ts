import { RegistryError } from "./errors.ts";
import { ROUTES } from "./routes.generated.ts";
import { type Call, type ClientOptions, pause, send } from "./send.ts";
import type { Arguments, CallOptions, ItemOf, ListId, OperationId, Output, Schemas } from "./types.ts";

const WRITE_POLL_MS = 500;

/** One method for each operation of the OpenAPI document, under its `operationId`. */
export type RegistryClient = { [Id in OperationId]: (...input: Arguments<Id>) => Promise<Output<Id>> } & {
  /** Every item of a list, fetched page by page as it is needed. */
  paginate<Id extends ListId>(id: Id, ...input: Arguments<Id>): AsyncGenerator<ItemOf<Id>>;
  /** Waits until reads show a relayed write that was answered with 202. Throws if the chain refused it. With nothing to change there is no write. */
  settled(
    answer: { write: Schemas["Write"] | null },
    options?: Pick<CallOptions, "signal">,
  ): Promise<Schemas["Write"] | null>;
};

export function createClient(options: ClientOptions): RegistryClient {
  const methods = Object.entries(ROUTES).map(([id, route]) => [id, (call: Call = {}) => send(options, route, call)]);

  async function* paginate(id: ListId, call: Call = {}): AsyncGenerator<unknown> {
    let cursor = call.query?.cursor;
    do {
      const page = (await send(options, ROUTES[id], { ...call, query: { limit: 100, ...call.query, cursor } })) as {
        nextCursor: string | null;
      };
      yield* Object.values<unknown>(page).find(Array.isArray) ?? [];
      cursor = page.nextCursor;
    } while (cursor !== null);
  }

  const settled: RegistryClient["settled"] = async ({ write }, { signal } = {}) => {
    while (write && write.status !== "indexed") {
      if (write.error)
        throw new RegistryError({ type: "about:blank", title: "The write failed", ...write.error }, new Headers());
      await pause(WRITE_POLL_MS, signal);
      ({ write } = await client.getWrite({ path: { id: write.id }, signal }));
    }
    return write;
  };

  const client = { ...Object.fromEntries(methods), paginate, settled } as RegistryClient;
  return client;
}
