/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import type { Child, FC } from "hono/jsx";
import type { Inactivity } from "../../intake/index.ts";
import type { Verdict } from "../../trust/index.ts";
import { type Tone, TONES } from "../tones.ts";

export const agentHref = (id: string): string => `/agents/${encodeURIComponent(id)}`;
export const count = (value: number): string => value.toLocaleString("en-US");
export const plural = (value: number, noun: string): string => `${count(value)} ${noun}${value === 1 ? "" : "s"}`;
/** Never 0% or 100% for what is not all or nothing. */
export const percent = (share: number): string =>
  `${Number.isInteger(share) ? share * 100 : Math.min(99, Math.max(1, Math.round(share * 100)))}%`;
export const sentence = (slug: string): string => slug.charAt(0).toUpperCase() + slug.slice(1).replace(/[-_]/g, " ");
export const signed = (value: number): string => `${value > 0 ? "+" : ""}${Math.round(value * 10) / 10}`;
const DOLLARS = new Intl.NumberFormat("en-US", { style: "currency", currency: "USD", maximumFractionDigits: 6 });
/** Always with cents, so that amounts line up, and never rounded. */
export const usd = (dollars: number): string => DOLLARS.format(dollars);

export const When: FC<{ time: string }> = ({ time }) => (
  <time datetime={time}>{time.slice(0, 16).replace("T", " ")} UTC</time>
);

/** A page's heading, with a sentence on what the page is for. */
export const Title: FC<{ text: string; children?: Child }> = ({ text, children }) => (
  <section class="title">
    <h1>
      <bdi>{text}</bdi>
    </h1>
    {children && <p class="lead">{children}</p>}
  </section>
);

export const Day: FC<{ time: string }> = ({ time }) => <time datetime={time}>{time.slice(0, 10)}</time>;

export const Pill: FC<{ tone?: Tone; children: Child }> = ({ tone = "unknown", children }) => (
  <span class={`pill ${tone}`}>{children}</span>
);

export const Empty: FC<{ children: Child }> = ({ children }) => <p class="empty">{children}</p>;

export const Card: FC<{ title: string; wide?: boolean; children: Child }> = ({ title, wide, children }) => (
  <section class={wide ? "card wide" : "card"}>
    <h2>{title}</h2>
    {children}
  </section>
);

/**
 * A heading that starts with # is of a column of numbers, and one with ! of a column of controls, whose heading is only
 * read aloud. On a narrow screen each row becomes a block with every value under its heading, so that none is hidden.
 */
export const Table: FC<{ label: string; columns: string[]; rows: Child[][] }> = ({ label, columns, rows }) => {
  const classes = columns.map((name) => ({ "#": "number", "!": "controls" })[name.charAt(0)]);
  const names = columns.map((name) => name.replace(/^[#!]/, ""));
  const fitsAnywhere = columns.length <= 3 && classes.slice(1).every((kind) => kind === "number");
  return (
    <div class="scroll" role="group" aria-label={label} tabindex={0}>
      <table class={fitsAnywhere ? undefined : "stacks"}>
        <thead>
          <tr>
            {names.map((name, index) => (
              <th scope="col" class={classes[index]}>
                <span>{name}</span>
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((cells) => (
            <tr>
              {cells.map((cell, index) => (
                <td class={classes[index]} data-label={names[index]}>
                  {cell}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
};

/** Leaves out what has no value. */
export const Facts: FC<{ facts: Record<string, Child> }> = ({ facts }) => (
  <dl>
    {Object.entries(facts)
      .filter(([, value]) => Boolean(value) || value === 0)
      .map(([name, value]) => (
        <div>
          <dt>{name}</dt>
          <dd>{value}</dd>
        </div>
      ))}
  </dl>
);

export const Noted: FC<{ note: string; children: Child }> = ({ note, children }) => (
  <span class="who">
    <b>{children}</b> <span class="note">{note}</span>
  </span>
);

const INACTIVITIES: Record<Inactivity, string> = {
  burnt: "Its token is burnt.",
  switched_off: "Its own file says so.",
  no_service: "It lists no service that can be called.",
};

export const Inactive: FC<{ why: Inactivity }> = ({ why }) => (
  <span class="note">
    <Pill>Inactive</Pill> {INACTIVITIES[why]}
  </span>
);

/** Anyone can take any name, so the id is always shown with it. */
export const AgentLink: FC<{ id: string; name?: string | undefined; inactivity?: Inactivity | undefined }> = ({
  id,
  name,
  inactivity,
}) => (
  <span class="who">
    <a href={agentHref(id)}>
      <bdi>{name ?? id}</bdi>
    </a>
    {name && <code>{id}</code>}
    {inactivity && <Inactive why={inactivity} />}
  </span>
);

export const SearchForm: FC<{ text?: string }> = ({ text = "" }) => (
  <form class="inline" role="search" action="/search" autocomplete="off">
    <input
      type="search"
      name="q"
      value={text}
      aria-label="A name, id, wallet, URL or job"
      placeholder="A name, id, wallet, URL or job"
      maxlength={2048}
      required
    />
    <button>Search</button>
  </form>
);

export const Judged: FC<{ verdict: Verdict }> = ({ verdict: { level, reasons } }) => (
  <span class="judged">
    <Pill tone={TONES[level]}>{sentence(level)}</Pill> <span class="note">{reasons[0]?.text}</span>
  </span>
);

/** One headline figure. Several stand in a `<div class="stats">`. */
export const Stat: FC<{ label: string; value: string; children?: Child }> = ({ label, value, children }) => (
  <div class="card">
    <span class="note">{label}</span> <b>{value}</b> <span class="note">{children}</span>
  </div>
);
