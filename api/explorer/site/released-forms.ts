import { type Endpoint, ok, Content } from "../../core/index.ts";
import { ownPath } from "./address.ts";
import { FORM_TYPE, FROM_FIELD, readForm } from "./form.ts";
import { HTML } from "./page.ts";
import { type Served, SIGN_IN_PATH } from "./site.ts";

/** A browser names the page that posts. A program does not, and has no cookie that another site could misuse. */
const isFromProgram = ({ headers }: Request): boolean =>
  ["origin", "sec-fetch-site", "cookie"].every((name) => !headers.has(name));

/**
 * For a form that release 0.2.0 had, to which a program may post a `key` and expect a page. This does for it what a
 * browser would: it signs in, posts, opens the form's own page, and signs out.
 */
export function takingKeyFromPrograms({ endpointOn }: Served): Served {
  return {
    endpointOn(site): Endpoint {
      const served = endpointOn(site);
      const { sessions, address, callApi } = site.options;
      return {
        ...served,
        page: served.page && { audience: served.page.audience },
        replies: { ...served.replies, 200: HTML },
        guard: async (c, next) => (isFromProgram(c.req.raw) ? next() : served.guard?.(c, next)),
        async handle(call) {
          if (!isFromProgram(call.request)) return served.handle(call);
          const typed = await readForm(call.request);
          const open = async (path: string, headers = {}): Promise<ReturnType<Endpoint["handle"]>> => {
            const shown = await callApi(new Request(`http://localhost${path}`, { headers }));
            const body = new Content("text/html; charset=utf-8", await shown.text());
            return { ...ok(body), headers: Object.fromEntries(shown.headers) };
          };
          const started = await sessions.start(typed.get("key")?.trim() ?? "", call.now);
          if ("refusal" in started) return open(`${SIGN_IN_PATH}?refused=${started.refusal}`);

          const [cookie = ""] = address.cookie(call.request, started.token).split(";");
          const own = ownPath(served.path + new URL(call.request.url).search) ?? served.path;
          try {
            typed.set(FROM_FIELD, own);
            const init = { method: "POST", headers: { cookie, "content-type": FORM_TYPE }, body: typed.toString() };
            if (served.path !== SIGN_IN_PATH)
              await served.handle({ ...call, request: new Request(call.request.url, init) });
            return await open(own, { cookie });
          } finally {
            await sessions.end(started.token);
          }
        },
      };
    },
  };
}
