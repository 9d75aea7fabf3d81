import { createContext, useContext } from "hono/jsx";
import type { Caller } from "../../core/index.ts";

/** What a form has to tell the page that follows it. */
export interface Flash {
  notice?: string | undefined;
  /** Shown this once. */
  secret?: { label: string; value: string } | undefined;
  refused?: Refused;
}

export interface Refused {
  /** Which form of the page it was. */
  form: string;
  typed: Record<string, string[]>;
  /** An error of the whole form has no field. */
  errors: { field?: string; message: string }[];
}

export interface MenuItem {
  group: string;
  label: string;
  path: string;
}

/** What the parts of a page know of the request that they answer. */
export interface Visit {
  /** The page's own path and query. */
  here: string;
  caller: Caller | undefined;
  /** The console's pages that this caller may open. */
  menu: MenuItem[];
  flash: Flash;
  /** The fields that have shown their errors. The layout shows the others. */
  faulted: Set<string>;
}

export const anonymousVisit = (): Visit => ({ here: "/", caller: undefined, menu: [], flash: {}, faulted: new Set() });

export const VisitContext = createContext(anonymousVisit());
export const useVisit = (): Visit => useContext(VisitContext);
