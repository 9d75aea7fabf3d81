/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import type { Child, FC } from "hono/jsx";
import { Empty, When } from "./common.tsx";

/** A list of things that each have too much to say for a row of a table. */
export const Entries: FC<{ label: string; empty: string; items: Child[] }> = ({ label, empty, items }) =>
  items.length === 0 ? (
    <Empty>{empty}</Empty>
  ) : (
    <ul class="entries" aria-label={label}>
      {items}
    </ul>
  );

export const Entry: FC<{ head: Child; time: string | null; children?: Child }> = ({ head, time, children }) => (
  <li>
    <div class="entry-head">
      {head}
      {time && <When time={time} />}
    </div>
    {children}
  </li>
);

/** A user's words, set apart so that they cannot pass for the registry's. Nothing is drawn if there are none. */
export const Quote: FC<{ by?: string; text: string | null }> = ({ by, text }) =>
  text ? (
    <figure class="quote">
      {by && <figcaption class="note">{by}</figcaption>}
      <blockquote dir="auto">{text}</blockquote>
    </figure>
  ) : null;

export const Tabs: FC<{ label: string; tabs: { href: string; text: Child; isOpen: boolean }[] }> = ({
  label,
  tabs,
}) => (
  <nav class="tabs" aria-label={label}>
    {tabs.map(({ href, text, isOpen }) => (
      <a href={href} aria-current={isOpen ? "page" : undefined}>
        {text}
      </a>
    ))}
  </nav>
);
