/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import { z } from "@hono/zod-openapi";
import type { FC } from "hono/jsx";
import { Field, Form } from "../parts/forms.tsx";

/** The API takes most decisions without a reason, for the sake of older programs. A person is always asked for one. */
export const WITH_REASON = { reason: z.string() };

/** What a browser's field for a date and time sends has no offset. */
export const UtcTime = z
  .string()
  .transform((text) => (/T\d\d:\d\d$/.test(text) ? `${text}:00Z` : /T[\d:.]+$/.test(text) ? `${text}Z` : text));

export const ReasonField: FC<{ hint?: string | undefined }> = ({ hint = "Kept with the decision." }) => (
  <Field label="Reason" name="reason" type="lines" required hint={hint} />
);

interface ReasonedProps {
  action: string;
  hidden?: Record<string, string>;
  folded: string;
  hint?: string;
  isGrave?: boolean;
  /** The button's words. */
  children: string;
}

/** A decision that is folded away in a list. */
export const Reasoned: FC<ReasonedProps> = ({ hint, isGrave, children, ...form }) => (
  <Form {...form}>
    <ReasonField hint={hint} />
    <button class={isGrave ? "small danger" : "small"}>{children}</button>
  </Form>
);
