/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import type { Child, FC } from "hono/jsx";

const NAMES: Record<number, string> = { 1: "Ethereum", 8453: "Base" };
const TABS = { Agents: "/erc8004", Reviewers: "/erc8004/reviewers", Tags: "/erc8004/tags" };

export const chainName = (chainId: number): string => NAMES[chainId] ?? `chain ${chainId}`;

export const Frame: FC<{ tab?: keyof typeof TABS; lead: Child; children: Child }> = ({ tab, lead, children }) => (
  <>
    <section class="title">
      <h1>ERC-8004</h1>
      <p class="lead">{lead}</p>
      <nav aria-label="ERC-8004">
        {Object.entries(TABS).map(([name, href]) => (
          <a href={href} aria-current={name === tab ? "page" : undefined}>
            {name}
          </a>
        ))}
      </nav>
    </section>
    {children}
  </>
);
