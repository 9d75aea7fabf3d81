import { z } from "@hono/zod-openapi";
import { anyCase, endpoint, type EndpointGroup, ok, Problem } from "../../core/index.ts";
import type { Upkeep } from "../../trust/index.ts";
import { FileColumns } from "./columns.ts";
import { readCsv } from "./csv.ts";
import { FileDateOrder } from "./date-order.ts";
import { FileText, importTooLarge, MAX_IMPORT_BYTES } from "./decode.ts";
import { readJson } from "./json.ts";
import { FIELDS, type RawRecord } from "./records.ts";
import { checkRecord, type ImportRow } from "./rows.ts";
import { ownSideRowsOf, storeImport } from "./store.ts";
import { DATE_ORDERS } from "./times.ts";

type Reader = (text: AsyncIterable<string>) => AsyncIterable<RawRecord>;
const READERS = new Map<string, Reader>([
  ["text/csv", readCsv],
  ["application/x-ndjson", readJson],
  ["application/json", readJson],
]);

export function importRoutes(upkeep: Upkeep, clock: () => Date): EndpointGroup {
  return {
    tag: "Sources",
    endpoints: [
      endpoint({
        operationId: "importEvidence",
        method: "post",
        path: "/admin/import",
        summary: "Stream in a history of ratings, up to 1 GB",
        description: `Its fields are ${FIELDS.join(", ")}. It is all or nothing, and a repeat changes nothing.`,
        access: "admin",
        query: z.object({
          encoding: z
            .string()
            .min(1)
            .max(40)
            .optional()
            .describe("For a file that is neither UTF-8 nor UTF-16, such as windows-1252"),
          dateOrder: anyCase(DATE_ORDERS)
            .optional()
            .describe("The order of day, month and year in dates such as 01/02/2026, if no row of the file settles it"),
        }),
        streams: [...READERS.keys()],
        replies: {
          200: z.object({
            importId: z.string().describe("For voiding all that it has imported"),
            rows: z.int(),
            imported: z.int(),
            alreadyPresent: z.int(),
            agents: z.int(),
            sources: z.int(),
            fromOwnSide: z
              .int()
              .optional()
              .describe("Rows from an agent's own side, which cannot raise its figures. Left out if none."),
          }),
        },
        problems: [415],
        touches: ({ body: { importId, ...result } }) => ({ type: "import", id: importId, result }),
        async handle({ db, request, query, now, warnings }) {
          const contentType = request.headers.get("content-type") ?? "";
          const read = READERS.get(contentType.split(";")[0]?.trim().toLowerCase() ?? "");
          if (!read)
            throw new Problem(415, "unsupported_type", `Set Content-Type to ${[...READERS.keys()].join(" or ")}`);
          if (Number(request.headers.get("content-length")) > MAX_IMPORT_BYTES) throw importTooLarge();

          const upload = new Upload(request);
          const text = new FileText(upload, query.encoding ?? /charset="?([\w-]{1,40})/i.exec(contentType)?.[1]);
          const dates = new FileDateOrder(query.dateOrder);
          const columns = new FileColumns();
          async function* rows(): AsyncGenerator<ImportRow> {
            for await (const record of (read as Reader)(text)) {
              const row = checkRecord(record, text.invalidIn, dates, now);
              columns.note(record);
              yield row;
            }
            warnings.push(...columns.warnings());
          }
          try {
            return ok(await storeImport(db, rows(), dates, now, clock));
          } catch (error) {
            await upload.skipRest();
            throw error;
          }
        },
        async afterCommit({ body }, { db }) {
          await upkeep.workOffBacklog();
          return ok({ ...body, fromOwnSide: (await ownSideRowsOf(db, body.importId)) || undefined });
        },
      }),
    ],
  };
}

/** A request's body, which is not cancelled when its reader stops early. */
class Upload implements AsyncIterable<Uint8Array> {
  readonly #reader: ReadableStreamDefaultReader<Uint8Array> | undefined;
  #size = 0;

  constructor(request: Request) {
    this.#reader = request.body?.getReader();
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Uint8Array> {
    for (let chunk = await this.#read(); chunk; chunk = await this.#read()) yield chunk;
  }

  /** Most clients read no answer until they have sent everything, and would see only a broken connection. */
  async skipRest(): Promise<void> {
    while (this.#size <= MAX_IMPORT_BYTES && (await this.#read().catch(() => undefined)));
  }

  async #read(): Promise<Uint8Array | undefined> {
    const next = await this.#reader?.read().catch(() => {
      throw new Problem(400, "upload_cut_off", "The upload was cut off. Nothing was imported.");
    });
    this.#size += next?.value?.length ?? 0;
    return next?.value;
  }
}
