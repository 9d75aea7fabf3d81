/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import type { ShowPrompt } from "../agents/index.ts";
import { page } from "./layout.tsx";

export const showPrompt: ShowPrompt = ({ title, text, button }) =>
  page(
    { title },
    <section class="hero">
      <h1>{title}</h1>
      <p class="lead">{text}</p>
      {button && (
        <form method="post">
          <button>{button}</button>
        </form>
      )}
    </section>,
  );
