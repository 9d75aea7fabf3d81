/** @jsxRuntime automatic @jsxImportSource hono/jsx */
// Pages that only say one thing.
import type { ShowPrompt } from "../../agents/index.ts";
import type { Problem, Shown } from "../../core/index.ts";
import { SearchForm } from "../parts/common.tsx";
import type { Address } from "./address.ts";
import { drawPage } from "./layout.tsx";
import { anonymousVisit, type Visit } from "./visit.ts";

const HEADINGS: Record<number, string> = {
  400: "That address is not right",
  401: "You are signed out",
  402: "Not in your plan",
  403: "Not allowed",
  404: "Nothing here",
  405: "Nothing here",
  413: "That was too long",
  415: "That was no form",
  429: "Too many requests",
  503: "Not ready yet",
};

/** In place of what the API tells a program. */
const FOR_PEOPLE: Record<string, string> = {
  route_not_found: "There is no page at this address. Check it for a typing error, or search for an agent.",
  method_not_allowed: "This address only receives a form. Go back to the page that has it.",
};

function wordsFor({ code, message, extensions }: Problem): string {
  const isOfPaging = (extensions.errors as { field: string }[] | undefined)?.some(({ field }) =>
    /cursor$/i.test(field),
  );
  return isOfPaging
    ? "This link to a page of a list is damaged. Open the list again from its start."
    : (FOR_PEOPLE[code] ?? message);
}

export function problemPage(address: Address, visit: Visit, problem: Problem): Shown {
  const title = HEADINGS[problem.status] ?? "Something went wrong";
  const content = (
    <section class="hero">
      <h1>{title}</h1>
      <p class="lead">{wordsFor(problem)}</p>
      {[400, 404].includes(problem.status) && <SearchForm />}
    </section>
  );
  return drawPage(address, visit, { title, content });
}

/** For routes outside the explorer that a browser may open. */
export function plainPages(address: Address): { showProblem: (problem: Problem) => Shown; showPrompt: ShowPrompt } {
  return {
    showProblem: (problem) => problemPage(address, anonymousVisit(), problem),
    showPrompt: ({ title, text, button }) =>
      drawPage(address, anonymousVisit(), {
        title,
        content: (
          <section class="hero">
            <h1>{title}</h1>
            <p class="lead">{text}</p>
            {button && (
              <form method="post">
                <button>{button}</button>
              </form>
            )}
          </section>
        ),
      }),
  };
}
