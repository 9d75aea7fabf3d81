// What does a person see, and do? The pages, the console, the badge, and all that is known of an agent in one answer.

export { explorerPart } from "./part.ts";
export { explained } from "./reference/document.ts";
export { Address } from "./site/address.ts";
export { plainPages } from "./site/plain-pages.tsx";
