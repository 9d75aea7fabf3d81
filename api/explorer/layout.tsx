/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import type { Child, FC } from "hono/jsx";
import { Content, type Problem, type Shown } from "../core/index.ts";
import { SearchForm } from "./parts/common.tsx";
import { render } from "./render.ts";

const POLICY = [
  "default-src 'none'",
  ...["style-src", "script-src", "img-src", "connect-src", "form-action"].map((directive) => `${directive} 'self'`),
  "base-uri 'none'",
  "frame-ancestors 'none'",
].join("; ");

const SECTIONS = { Agents: "/", "ERC-8004": "/erc8004", Validators: "/validators", Account: "/account", API: "/docs" };

interface Frame {
  title: string;
  section?: keyof typeof SECTIONS;
  script?: string;
  stale?: boolean;
}

const Layout: FC<Frame & { children: Child }> = ({ title, section, script, stale, children }) => (
  <html lang="en">
    <head>
      <meta charset="utf-8" />
      <meta name="viewport" content="width=device-width, initial-scale=1" />
      <title>{`${title} · Agent Trust Registry`}</title>
      <link rel="icon" href="/assets/icon.svg" />
      <link rel="stylesheet" href="/assets/site.css" />
      {script && <script type="module" src={script} />}
    </head>
    <body>
      <a class="skip" href="#main">
        Skip to the content
      </a>
      <header>
        <a class="brand" href="/">
          <img src="/assets/icon.svg" alt="" width="24" height="24" /> Agent Trust Registry
        </a>
        <nav aria-label="Site">
          {Object.entries(SECTIONS).map(([name, href]) => (
            <a href={href} aria-current={name === section ? "page" : undefined}>
              {name}
            </a>
          ))}
        </nav>
      </header>
      <main id="main">
        {stale && (
          <p class="callout" role="status">
            This server is behind the chain just now, so what this page says of it may be out of date.
          </p>
        )}
        {children}
      </main>
    </body>
  </html>
);

export function page(frame: Frame, content: Child): Shown {
  const html = render(<Layout {...frame}>{content}</Layout>);
  return {
    body: new Content("text/html; charset=utf-8", `<!doctype html>${html}`),
    headers: { "content-security-policy": POLICY, "referrer-policy": "same-origin", "cache-control": "no-store" },
  };
}

const HEADINGS: Record<number, string> = {
  400: "That address is not right",
  404: "Nothing here",
  429: "Too many requests",
  503: "Not ready yet",
};

export function showProblem({ status, message }: Problem): Shown {
  const title = HEADINGS[status] ?? "Something went wrong";
  return page(
    { title },
    <section class="hero">
      <h1>{title}</h1>
      <p class="lead">{message}</p>
      <SearchForm />
    </section>,
  );
}
