/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import { AgentIdPath, Content, content, endpoint, type EndpointGroup, ok, Problem } from "../core/index.ts";
import { appraise } from "./queries.ts";
import { render } from "./render.ts";
import type { Tone } from "./tones.ts";

const COLOURS: Record<Tone, string> = { good: "#137a43", mixed: "#8a5a00", bad: "#c02b2b", unknown: "#5c6675" };
const LABEL = "agent trust";
const NOT_IN_XML = /[\p{Cc}\uFFFE\uFFFF]/gu;

function badge(name: string, text: string, tone: Tone): string {
  // With textLength the text fits, whichever font the viewer has.
  const [left, right] = [76, Math.round(text.length * 6.2) + 14];
  const spoken = `${name.replace(NOT_IN_XML, " ")}: ${text}`;
  return render(
    <svg xmlns="http://www.w3.org/2000/svg" width={left + right} height="20" role="img" aria-label={spoken}>
      <title>{spoken}</title>
      <rect width={left + right} height="20" rx="3" fill="#303845" />
      <path d={`M${left} 0h${right - 3}q3 0 3 3v14q0 3 -3 3h${3 - right}z`} fill={COLOURS[tone]} />
      <g fill="#fff" font-family="Verdana,DejaVu Sans,sans-serif" font-size="11">
        <text x="7" y="14" textLength={left - 14}>
          {LABEL}
        </text>
        <text x={left + 7} y="14" textLength={right - 14}>
          {text}
        </text>
      </g>
    </svg>,
  );
}

export const badgeRoutes: EndpointGroup = {
  tag: "Profiles",
  endpoints: [
    endpoint({
      operationId: "getBadge",
      method: "get",
      path: "/agents/{id}/badge.svg",
      summary: "An agent's verdict and decayed score, as an image to embed",
      description: "An unknown agent gets one too, so that a page never shows a broken image.",
      access: "public",
      params: AgentIdPath,
      replies: { 200: content("image/svg+xml") },
      async handle({ db, params: { id }, now }) {
        const svg = await appraise(db, id, now).then(
          ({ agent: { profile, score, standing }, verdict: { label, tone } }) => {
            // A number beside these would only soften them, or suggest knowledge that there is not.
            const isPlain = standing.barred || standing.status !== "active" || score.confidence === "none";
            return badge(profile?.name ?? id, `${isPlain ? "" : `${score.value} · `}${label.toLowerCase()}`, tone);
          },
          (error: unknown) => {
            if (error instanceof Problem && error.status === 404) return badge(id, "unknown", "unknown");
            throw error;
          },
        );
        const headers = { "content-security-policy": "default-src 'none'", "cache-control": "no-cache" };
        return { ...ok(new Content("image/svg+xml", svg)), headers };
      },
    }),
  ],
};
