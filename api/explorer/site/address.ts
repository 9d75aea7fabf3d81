import { parse } from "hono/utils/cookie";
import { generateCookie } from "hono/cookie";
import { SESSION_MS } from "../../accounts/index.ts";

const COOKIE = "atr_session";

/** Where people reach the pages. All paths in the pages' code leave out the path of PUBLIC_URL, which is added here. */
export class Address {
  readonly #publicUrl: URL | undefined;
  /** Such as "/trust", or "". */
  readonly basePath: string;

  constructor(publicUrl: string | undefined) {
    this.#publicUrl = publicUrl === undefined ? undefined : new URL(publicUrl);
    this.basePath = this.#publicUrl?.pathname.replace(/\/$/, "") ?? "";
  }

  originOf(request: Request): string {
    return (this.#publicUrl ?? new URL(request.url)).origin;
  }

  /** A quotation mark in a user's text is escaped by now, so only real attributes match. */
  withBasePath(html: string): string {
    return this.basePath ? html.replace(/ (?:href|src|action|formaction)="(?=\/(?!\/))/g, `$&${this.basePath}`) : html;
  }

  /** @param token Undefined removes the cookie. */
  cookie(request: Request, token: string | undefined): string {
    return generateCookie(COOKIE, token ?? "", {
      path: this.basePath || "/",
      httpOnly: true,
      // A link in a mail or a chat then opens signed in. No page changes anything by being opened.
      sameSite: "Lax",
      secure: this.#isSecure(request),
      maxAge: token === undefined ? 0 : SESSION_MS / 1000,
    });
  }

  /** Anyone can send these headers, but they can only make the sender's own cookie stricter. */
  #isSecure({ url, headers }: Request): boolean {
    const signs = [this.#publicUrl?.protocol, url, headers.get("origin"), headers.get("x-forwarded-proto")];
    return signs.some((sign) => sign?.startsWith("https"));
  }
}

export function tokenIn(request: Request): string | undefined {
  return parse(request.headers.get("cookie") ?? "", COOKIE)[COOKIE];
}

/** A path that a visitor gave, if it leads to this site and to no other. */
export function ownPath(given: string | null | undefined): string | undefined {
  const url = given?.startsWith("/") ? URL.parse(given, "http://own.invalid") : null;
  return url?.host === "own.invalid" && !url.pathname.startsWith("//")
    ? url.pathname + url.search + url.hash
    : undefined;
}

/** A path with those of the query's values that are given. */
export function pathWith(path: string, query: Record<string, string | number | boolean | null | undefined>): string {
  const given = Object.entries(query).filter(([, value]) => value !== undefined && value !== null);
  const text = new URLSearchParams(given.map(([name, value]) => [name, String(value)])).toString();
  return text ? `${path}?${text}` : path;
}
