// What does a person see? The pages, the badge, and all that is known of an agent in one answer.

export { showProblem } from "./layout.tsx";
export { explorerPart } from "./part.ts";
export { showPrompt } from "./prompt.tsx";
