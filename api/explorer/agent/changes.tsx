/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import { z } from "@hono/zod-openapi";
import type { FC } from "hono/jsx";
import { AgentIdPath, type Db, type Page, PAGE_QUERY } from "../../core/index.ts";
import {
  listReplies,
  listVerdictChanges,
  type OwnersReply,
  requireKnownAgent,
  type TimelineEntry,
} from "../../trust/index.ts";
import { agentHref, AgentLink, Card, Day, Pill, sentence, Title } from "../parts/common.tsx";
import { Entries, Entry, Quote } from "../parts/entries.tsx";
import { Pager } from "../parts/pager.tsx";
import { page } from "../site/page.ts";
import type { Served } from "../site/site.ts";
import { SourceName } from "./off-chain.tsx";

const SHOWN_ON_ITS_PAGE = 5;

/** How an agent's verdict has changed, and what its owner has answered. */
export interface Changes {
  verdicts: Page<TimelineEntry>;
  replies: Page<OwnersReply>;
}

export async function changesOf(db: Db, agentId: string, now: Date): Promise<Changes> {
  const query = { limit: SHOWN_ON_ITS_PAGE };
  const [verdicts, replies] = await Promise.all([
    listVerdictChanges(db, agentId, query),
    listReplies(db, agentId, query, now),
  ]);
  return { verdicts, replies };
}

const VerdictChanges: FC<{ entries: TimelineEntry[] }> = ({ entries }) => (
  <Entries
    label="Changes of the verdict"
    empty="No change of its verdict is on record."
    items={entries.map(({ sequence, createdAt, previousLevel, level, reasons }) => (
      <Entry
        time={createdAt}
        head={
          <>
            {/* Only the verdict of today colours an agent. */}
            <Pill>{sentence(level)}</Pill>
            <span class="note">
              Change {sequence}
              {previousLevel && `, from ${previousLevel}`}
            </span>
          </>
        }
      >
        <p>{reasons.map(({ text }) => text).join(" ")}</p>
      </Entry>
    ))}
  />
);

const Replies: FC<{ replies: OwnersReply[] }> = ({ replies }) => (
  <Entries
    label="The owner's replies"
    empty="Its owner has not replied to any evidence."
    items={replies.map(({ text, createdAt, evidence }) => (
      <Entry
        time={createdAt}
        head={
          <b>
            Reply to “<bdi>{sentence(evidence.eventType)}</bdi>”
          </b>
        }
      >
        <p class="note">
          Reported by <SourceName id={evidence.source} name={evidence.sourceName} /> for{" "}
          <Day time={evidence.createdAt} />
        </p>
        <Quote text={text} />
      </Entry>
    ))}
  />
);

const UNCHECKED = "These are the owner's own words. Nobody has checked them, and they change no figure.";

export const ChangeCards: FC<Changes & { agentId: string }> = ({ agentId, verdicts, replies }) => (
  <>
    <Card title="How the verdict has changed" wide>
      <VerdictChanges entries={verdicts.items} />
      {verdicts.nextCursor && (
        <p class="pager">
          <a href={`${agentHref(agentId)}/timeline`}>All changes</a>
        </p>
      )}
    </Card>
    {replies.items.length > 0 && (
      <Card title="The owner's replies" wide>
        <p class="note">{UNCHECKED}</p>
        <Replies replies={replies.items} />
        {replies.nextCursor && (
          <p class="pager">
            <a href={`${agentHref(agentId)}/replies`}>All replies</a>
          </p>
        )}
      </Card>
    )}
  </>
);

const ofAgent = { audience: "anyone", params: AgentIdPath, query: z.object(PAGE_QUERY) } as const;

export const changePages: Served[] = [
  page({
    ...ofAgent,
    operationId: "showTimeline",
    path: "/agents/{id}/timeline",
    summary: "Each change of an agent's verdict",
    async show({ db, params: { id }, query }) {
      await requireKnownAgent(db, id);
      const { items, nextCursor } = await listVerdictChanges(db, id, query);
      const content = (
        <>
          <Title text="How the verdict has changed">
            <AgentLink id={id} />
          </Title>
          <Card title="Newest first">
            <VerdictChanges entries={items} />
            <Pager next={nextCursor} />
          </Card>
        </>
      );
      return { title: "Timeline", section: "Agents", content };
    },
  }),
  page({
    ...ofAgent,
    operationId: "showReplies",
    path: "/agents/{id}/replies",
    summary: "What an agent's owner has answered to evidence",
    async show({ db, params: { id }, query, now }) {
      await requireKnownAgent(db, id);
      const { items, nextCursor } = await listReplies(db, id, query, now);
      const content = (
        <>
          <Title text="The owner's replies">
            <AgentLink id={id} />
          </Title>
          <Card title="Newest first">
            <p class="note">{UNCHECKED}</p>
            <Replies replies={items} />
            <Pager next={nextCursor} />
          </Card>
        </>
      );
      return { title: "Replies", section: "Agents", content };
    },
  }),
];
