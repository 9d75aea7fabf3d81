import { createClient, type RegistryClient } from "../../../sdk/src/rest/client.ts";
import { RegistryError } from "../../../sdk/src/rest/errors.ts";
import { onBehalfOf, type Session, type Sessions } from "../../accounts/index.ts";
import {
  type Caller,
  Content,
  type Endpoint,
  Problem,
  type ProblemStatus,
  type RateLimiter,
  type Shown,
} from "../../core/index.ts";
import type { TagScale } from "../../intake/index.ts";
import type { LookUp } from "../../trust/index.ts";
import { type Address, pathWith, tokenIn } from "./address.ts";
import { type Audience, isIn } from "./audience.ts";
import { problemPage } from "./plain-pages.tsx";
import { anonymousVisit, type MenuItem, type Visit } from "./visit.ts";

export const SIGN_IN_PATH = "/account";
/** The order of the console's menu. */
export const MENU_GROUPS = ["Staff", "Paying", "Agents", "Account"] as const;

export interface SiteOptions {
  describe: () => object;
  /** Answers a request to this very API, with no network in between. */
  callApi: (request: Request) => Promise<Response>;
  address: Address;
  sessions: Sessions;
  lookUp: LookUp;
  /** Undefined where visitors are not limited. */
  limiter: RateLimiter | undefined;
  scales: TagScale[];
}

/** A page or a form, before it is put on a site. */
export interface Served {
  menu?: (MenuItem & { audience: Audience }) | undefined;
  endpointOn: (site: Site) => Endpoint;
}

export type Redirect = Shown & { status: 303 };

/** What all pages and forms share. */
export class Site {
  readonly options: SiteOptions;
  readonly #menu: NonNullable<Served["menu"]>[];
  /** So that the page of a refusal still shows who is signed in. */
  readonly #callers = new WeakMap<Request, Caller>();

  constructor(options: SiteOptions, served: Served[]) {
    const items = served.flatMap(({ menu }) => menu ?? []);
    this.options = options;
    this.#menu = MENU_GROUPS.flatMap((group) => items.filter((item) => item.group === group));
  }

  async sessionOf(request: Request, now: Date): Promise<Session | undefined> {
    const token = tokenIn(request);
    const session = token ? await this.options.sessions.find(token, now) : undefined;
    if (session) this.#callers.set(request, session.caller);
    return session;
  }

  /** The REST API as the session's key would find it, so that a page can do no more and no less than that key. */
  apiFor(session: Session | undefined): RegistryClient {
    const fetch = (request: Request): Promise<Response> =>
      this.options.callApi(session ? onBehalfOf(session, request) : request);
    return createClient({ url: "http://localhost", fetch, retries: 0 });
  }

  visitBy(caller: Caller | undefined): Visit {
    return { ...anonymousVisit(), caller, menu: this.#menu.filter(({ audience }) => isIn(audience, caller)) };
  }

  /** Where a person's work starts. */
  homeOf(caller: Caller, group?: (typeof MENU_GROUPS)[number]): string {
    return this.visitBy(caller).menu.find((item) => !group || item.group === group)?.path ?? "/";
  }

  redirect(path: string, headers: Record<string, string> = {}): Redirect {
    const location = this.options.address.basePath + path;
    return {
      status: 303,
      body: new Content("text/html; charset=utf-8", ""),
      headers: { ...headers, location, "cache-control": "no-store" },
    };
  }

  askToSignIn(next: string | undefined): Redirect {
    return this.redirect(pathWith(SIGN_IN_PATH, { next }));
  }

  readonly showProblem = (problem: Problem, request: Request): Shown =>
    problemPage(this.options.address, this.visitBy(this.#callers.get(request)), problem);
}

export function requireAudience(audience: Audience, caller: Caller | undefined): void {
  if (isIn(audience, caller)) return;
  const who = {
    anyone: "",
    account: "customers' accounts",
    staff: "the registry's staff",
    admin: "the registry's admins",
  };
  throw new Problem(403, "not_for_this_role", `This is for ${who[audience]}. Sign in with another key to use it.`);
}

/** What the API refused a page, as the page's own refusal. Any other error is given back as it is. */
export function asProblem(error: unknown): unknown {
  if (error instanceof RegistryError)
    return new Problem(error.status as ProblemStatus, error.code, error.message, { extensions: error.problem });
  // The client refuses an id of dots, which a URL cannot carry.
  if (error instanceof TypeError && error.message.startsWith("path."))
    return new Problem(404, "not_found", "Nothing has such an id.");
  return error;
}
