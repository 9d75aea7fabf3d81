import type { JSX } from "hono/jsx/jsx-runtime";

/** No component is asynchronous, so an element gives text and not a promise. */
export function render(element: JSX.Element): string {
  return (element as { toString(): string }).toString();
}
