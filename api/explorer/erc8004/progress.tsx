/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import type { FC } from "hono/jsx";
import { type Erc8004Chain, progressLine } from "../../chain/index.ts";
import { sentence } from "../parts/common.tsx";

export const Progress: FC<{ chains: Erc8004Chain[] }> = ({ chains }) => (
  <>
    {chains
      .filter(({ stale }) => stale)
      .map((chain) => (
        <p class="callout" role="status">
          {sentence(progressLine(chain))} Its newest agents and feedback may be missing.
        </p>
      ))}
  </>
);
