/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import { raw } from "hono/html";
import type { Child, FC } from "hono/jsx";
import { Content, type Shown } from "../../core/index.ts";
import { render } from "../render.ts";
import type { Address } from "./address.ts";
import { titleOf } from "./audience.ts";
import { type MenuItem, type Visit, VisitContext } from "./visit.ts";

const POLICY = [
  "default-src 'none'",
  ...["style-src", "script-src", "img-src", "connect-src", "form-action"].map((directive) => `${directive} 'self'`),
  "base-uri 'none'",
  "frame-ancestors 'none'",
].join("; ");

const SECTIONS = { Agents: "/", "ERC-8004": "/erc8004", Validators: "/validators", API: "/docs" };

export interface View {
  title: string;
  /** The heading of the site that it is under. The console's pages have their menu beside them. */
  section?: keyof typeof SECTIONS | "Console";
  script?: string;
  stale?: boolean;
  content: Child;
}

const Header: FC<{ section: View["section"]; visit: Visit }> = ({ section, visit: { caller } }) => (
  <header>
    <a class="brand" href="/">
      <img src="/assets/icon.svg" alt="" width="24" height="24" /> Agent Trust Registry
    </a>
    <nav aria-label="Site">
      {Object.entries({ ...SECTIONS, Console: "/console" }).map(([name, href]) => (
        <a href={href} aria-current={name === section ? "page" : undefined}>
          {name}
        </a>
      ))}
    </nav>
    {caller && (
      <form class="signed-in" method="post" action="/account/sign-out">
        <bdi>{titleOf(caller)}</bdi> <button class="plain small">Sign out</button>
      </form>
    )}
  </header>
);

const Menu: FC<{ menu: MenuItem[]; here: string }> = ({ menu, here }) => {
  const path = here.split("?")[0] ?? "";
  const [current] = menu
    .filter((item) => `${path}/`.startsWith(`${item.path}/`))
    .sort((a, b) => b.path.length - a.path.length);
  const links = (
    <nav class="menu" aria-label="Console">
      {[...Map.groupBy(menu, ({ group }) => group)].map(([group, items]) => (
        <div role="group" aria-label={group}>
          <b aria-hidden="true">{group}</b>
          {items.map((item) => (
            <a href={item.path} aria-current={item === current ? "page" : undefined}>
              {item.label}
            </a>
          ))}
        </div>
      ))}
    </nav>
  );
  // A style sheet cannot unfold <details> in every browser, so it shows one of these two.
  return (
    <>
      {links}
      <details class="folded-menu">
        <summary>Menu{current && `: ${current.label}`}</summary>
        {links}
      </details>
    </>
  );
};

const Told: FC<{ visit: Visit }> = ({ visit: { flash, faulted } }) => {
  const { notice, secret, refused } = flash;
  const unshown = refused?.errors.filter(({ field }) => !faulted.has(field ?? "")) ?? [];
  return (
    <>
      {refused && (
        <p class="callout bad" role="alert">
          <b>That was not done.</b>{" "}
          {unshown.length > 0
            ? unshown.map(({ message }) => message.replace(/\.?$/, ". "))
            : "See the marked field below."}
        </p>
      )}
      {notice && (
        <div class="callout good" role="status">
          <bdi>{notice}</bdi>
          {secret && (
            <label class="secret">
              <span>
                <b>{secret.label}.</b> Copy it now: it is not shown again.
              </span>
              <output>{secret.value}</output>
            </label>
          )}
        </div>
      )}
    </>
  );
};

export function drawPage(address: Address, visit: Visit, { title, section, script, stale, content }: View): Shown {
  // The content comes first, since the top of the page shows the errors that no field has shown.
  const main = render(<VisitContext.Provider value={visit}>{content}</VisitContext.Provider>);
  const hasMenu = section === "Console" && visit.menu.length > 0;
  const html = render(
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <title>{`${visit.flash.refused ? "Error: " : ""}${title} · Agent Trust Registry`}</title>
        <link rel="icon" href="/assets/icon.svg" />
        <link rel="stylesheet" href="/assets/site.css" />
        <script type="module" src="/assets/site.js" />
        {script && <script type="module" src={script} />}
      </head>
      <body>
        <a class="skip" href="#main">
          Skip to the content
        </a>
        <Header section={section} visit={visit} />
        <div class={hasMenu ? "frame console" : "frame"}>
          {hasMenu && <Menu menu={visit.menu} here={visit.here} />}
          <main id="main">
            {stale && (
              <p class="callout" role="status">
                This server is behind the chain just now, so what this page says of it may be out of date.
              </p>
            )}
            <Told visit={visit} />
            {raw(main)}
          </main>
        </div>
      </body>
    </html>,
  );
  return {
    body: new Content("text/html; charset=utf-8", `<!doctype html>${address.withBasePath(html)}`),
    headers: { "content-security-policy": POLICY, "referrer-policy": "same-origin", "cache-control": "no-store" },
  };
}
