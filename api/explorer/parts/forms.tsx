/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import { type Child, createContext, type FC, useContext } from "hono/jsx";
import { sha256 } from "../../core/index.ts";
import { FORM_FIELD, FROM_FIELD } from "../site/form.ts";
import { type Refused, useVisit } from "../site/visit.ts";

interface FormProps {
  action: string;
  /** Fields that the person does not type. They also tell this form from others with the same action. */
  hidden?: Record<string, string>;
  /** Folds the form away behind these words, until it has an error. */
  folded?: string;
  /** Its fields stand side by side where there is room. */
  inRow?: boolean;
  children: Child;
}

/** `id` keeps the ids of a form's elements apart from those of another. */
const FormContext = createContext<{ id: string; refused?: Refused | undefined }>({ id: "filter" });

/** Posts to a `form()`. If that is refused, the fields inside show what was typed, and their errors. */
export const Form: FC<FormProps> = ({ action, hidden = {}, folded, inRow, children }) => {
  const { here, flash } = useVisit();
  const id = `f${sha256(JSON.stringify([action, hidden])).slice(0, 10)}`;
  const refused = flash.refused?.form === id ? flash.refused : undefined;
  const form = (
    <form class={inRow ? "form row" : "form"} method="post" action={action} autocomplete="off">
      {Object.entries({ ...hidden, [FROM_FIELD]: here, [FORM_FIELD]: id }).map(([name, value]) => (
        <input type="hidden" name={name} value={value} />
      ))}
      <FormContext.Provider value={{ id, refused }}>{children}</FormContext.Provider>
    </form>
  );
  return folded ? (
    <details class="fold" open={refused !== undefined}>
      <summary>{folded}</summary>
      {form}
    </details>
  ) : (
    form
  );
};

/** A form that is one button. `about` names its subject to a screen reader, since a list has many of them. */
export const Action: FC<
  Pick<FormProps, "action" | "hidden"> & { look?: "plain" | "danger"; about?: string; children: string }
> = ({ look, about, children, ...form }) => (
  <Form {...form}>
    <button class={`small ${look ?? ""}`} aria-label={about && `${children} ${about}`}>
      {children}
    </button>
  </Form>
);

/** Narrows a list. After Back a browser would otherwise show the last choices over the earlier list. */
export const Filters: FC<{ action: string; children: Child }> = ({ action, children }) => (
  <form class="form row filters" action={action} aria-label="Filters" autocomplete="off">
    {children}
    <button class="plain">Filter</button>
  </form>
);

interface Labelled {
  label: string;
  name: string;
  hint?: Child;
}

interface FieldState {
  /** Undefined unless the form was refused. */
  typed: string[] | undefined;
  attributes: { id: string; name: string } & Record<string, unknown>;
  notes: Child;
}

function useField({ name, hint }: Labelled): FieldState {
  const [{ id: formId, refused }, { faulted }] = [useContext(FormContext), useVisit()];
  const errors = refused?.errors.filter(({ field }) => field?.split(".").includes(name)) ?? [];
  const [id, isFirstFault] = [`${formId}-${name}`, errors.length > 0 && faulted.size === 0];
  for (const { field = "" } of errors) faulted.add(field);
  const hasNotes = Boolean(hint) || errors.length > 0;
  return {
    typed: refused?.typed[name],
    attributes: {
      ...{ id, name, autofocus: isFirstFault },
      "aria-invalid": errors.length > 0 ? "true" : undefined,
      "aria-describedby": hasNotes ? `${id}-notes` : undefined,
    },
    notes: hasNotes && (
      <span id={`${id}-notes`} class="note">
        {errors[0] && <b class="error">{errors[0].message.replace(/\.?$/, ".")} </b>}
        {hint}
      </span>
    ),
  };
}

interface FieldProps extends Labelled {
  value?: string | number | null | undefined;
  /** A number is typed as text, since a browser would drop what it cannot read as one. */
  type?: "text" | "url" | "number" | "date" | "datetime-local" | "lines";
  required?: boolean;
  placeholder?: string;
  /** For a filter, whose mistake the browser can point out before the page is left. */
  pattern?: string;
}

export const Field: FC<FieldProps> = ({ value, type = "text", required, placeholder, pattern, ...labelled }) => {
  const { typed, attributes, notes } = useField(labelled);
  const text = typed ? (typed.at(-1) ?? "") : String(value ?? "");
  const kind = type === "number" ? { type: "text", inputmode: "decimal" as const } : { type };
  return (
    <div class={`field ${type}-field`}>
      <label for={attributes.id}>{labelled.label}</label>
      {type === "lines" ? (
        <textarea {...attributes} {...{ required, placeholder }} rows={3}>
          {text}
        </textarea>
      ) : (
        <input {...attributes} {...kind} {...{ required, placeholder, pattern }} value={text} />
      )}
      {notes}
    </div>
  );
};

export type Options = (readonly [value: string | number, text: string])[];

export const Choice: FC<Labelled & { value?: string | number | null | undefined; options: Options }> = ({
  value,
  options,
  ...labelled
}) => {
  const { typed, attributes, notes } = useField(labelled);
  const chosen = typed?.at(-1) ?? String(value ?? "");
  return (
    <div class="field">
      <label for={attributes.id}>{labelled.label}</label>
      <select {...attributes}>
        {options.map(([option, text]) => (
          <option value={option} selected={String(option) === chosen}>
            {text}
          </option>
        ))}
      </select>
      {notes}
    </div>
  );
};

/** For a field that is `Ticked`. */
export const Tick: FC<Labelled & { value?: boolean | undefined }> = ({ value, ...labelled }) => {
  const { typed, attributes, notes } = useField(labelled);
  return (
    <div class="field tick">
      <input {...attributes} type="checkbox" value="true" checked={typed ? typed.length > 0 : value === true} />
      <label for={attributes.id}>{labelled.label}</label>
      {notes}
    </div>
  );
};

/** For a field that is a list. */
export const Ticks: FC<Labelled & { value: readonly string[]; options: Options }> = ({
  value,
  options,
  ...labelled
}) => {
  const { typed, attributes, notes } = useField(labelled);
  return (
    <fieldset class="field" aria-describedby={attributes["aria-describedby"]}>
      <legend>{labelled.label}</legend>
      {options.map(([option, text]) => (
        <label class="option">
          <input
            type="checkbox"
            name={labelled.name}
            value={option}
            checked={(typed ?? value).includes(String(option))}
          />{" "}
          {text}
        </label>
      ))}
      {notes}
    </fieldset>
  );
};
