/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import type { VerdictLevel } from "../../sdk/src/enums.ts";
import { AgentIdPath, Content, content, endpoint, type EndpointGroup, ok, only } from "../core/index.ts";
import { listed } from "./queries.ts";
import { render } from "./render.ts";
import { type Tone, TONES } from "./tones.ts";

const COLOURS: Record<Tone, string> = {
  good: "#137a43",
  fair: "#2853c4",
  mixed: "#8a5a00",
  bad: "#c02b2b",
  unknown: "#5c6675",
};
const LABEL = "agent trust";
const NOT_IN_XML = /[\p{Cc}\uFFFE\uFFFF]/gu;

/** It has no number, which could only soften the verdict or seem to be another. */
function badge(name: string, level: VerdictLevel): string {
  // With textLength the text fits, whichever font the viewer has.
  const [left, right] = [76, Math.round(level.length * 6.2) + 14];
  const spoken = `${name.replace(NOT_IN_XML, " ")}: ${level}`;
  return render(
    <svg xmlns="http://www.w3.org/2000/svg" width={left + right} height="20" role="img" aria-label={spoken}>
      <title>{spoken}</title>
      <rect width={left + right} height="20" rx="3" fill="#303845" />
      <path d={`M${left} 0h${right - 3}q3 0 3 3v14q0 3 -3 3h${3 - right}z`} fill={COLOURS[TONES[level]]} />
      <g fill="#fff" font-family="Verdana,DejaVu Sans,sans-serif" font-size="11">
        <text x="7" y="14" textLength={left - 14}>
          {LABEL}
        </text>
        <text x={left + 7} y="14" textLength={right - 14}>
          {level}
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
      summary: "An agent's verdict, as an image to embed",
      description: "An unknown agent gets one too, so that a page never shows a broken image.",
      access: "public",
      params: AgentIdPath,
      replies: { 200: content("image/svg+xml") },
      async handle({ db, params: { id }, now }) {
        const { name, verdict } = only(await listed(db, [{ agentId: id }], now));
        const svg = badge(name ?? id, verdict.level);
        const headers = { "content-security-policy": "default-src 'none'", "cache-control": "no-cache" };
        return { ...ok(new Content("image/svg+xml", svg)), headers };
      },
    }),
  ],
};
