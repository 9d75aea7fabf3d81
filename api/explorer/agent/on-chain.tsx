/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import type { FC } from "hono/jsx";
import { AUTONOMY_LEVELS } from "../../../sdk/src/enums.ts";
import type { ChainAgent, HistoryEntry } from "../../registry/index.ts";
import { Bar, History } from "../parts/charts.tsx";
import { Card, count, Day, Empty, Facts, sentence, signed, Table } from "../parts/common.tsx";

const MOST_POINTS = { verification: 25, delegation: 20, longevity: 10, success: 20, attestations: 25 };

const Terms: FC<{ breakdown: ChainAgent["breakdown"] }> = ({ breakdown }) => (
  <ul class="terms">
    {Object.entries(MOST_POINTS).map(([term, most]) => {
      const points = breakdown[term as keyof typeof MOST_POINTS];
      return (
        <li>
          {/* The contract's term has nothing to do with the verification level. */}
          <span>{term === "verification" ? "Checks passed" : sentence(term)}</span>
          <Bar value={points} max={most} tone={points < 0 ? "bad" : undefined} />
          <span>
            {Math.round(points * 10) / 10} of {most}
          </span>
        </li>
      );
    })}
    <li>
      <span>Adjustments</span>
      <Bar value={breakdown.adjustment} max={25} tone={breakdown.adjustment < 0 ? "bad" : undefined} />
      <span>{signed(breakdown.adjustment)}</span>
    </li>
  </ul>
);

const Autonomy: FC<{ record: ChainAgent; isOwn: boolean }> = ({
  record: { autonomyLevel, nextLevel, stats, state, operatorDid, capabilities },
  isOwn,
}) => (
  <>
    <ol class="ladder">
      {AUTONOMY_LEVELS.map((level) => (
        <li aria-current={level === autonomyLevel ? "step" : undefined}>{level}</li>
      ))}
    </ol>
    {nextLevel?.eligible && <p>It meets all that {nextLevel.level} needs, and waits to be promoted.</p>}
    {nextLevel && !nextLevel.eligible && (
      <>
        <p>To become {nextLevel.level}, it:</p>
        <ul>
          {nextLevel.missing.map(({ message }) => (
            <li>{message}</li>
          ))}
        </ul>
      </>
    )}
    <Facts
      facts={{
        State: sentence(state),
        Actions:
          stats.totalActions > 0
            ? `${count(stats.totalActions)}, of which ${count(stats.successfulActions)} succeeded`
            : "None",
        Operator: isOwn && (operatorDid === "" ? "None: its DID was reclaimed" : <code>{operatorDid}</code>),
        Capabilities: isOwn && capabilities.join(", "),
        Registered: <Day time={stats.registeredAt} />,
      }}
    />
    {!isOwn && <p class="note">A stranger may have made this record, so its operator and capabilities are left out.</p>}
  </>
);

function gistOf({ oldLevel, newLevel, oldScore, newScore, oldState, newState, reason }: HistoryEntry["args"]): string {
  const changes = [
    [oldLevel, newLevel],
    [oldScore, newScore],
    [oldState, newState],
  ].filter(([before]) => before !== undefined);
  return [
    ...changes.map((change) => change.join(" → ")),
    ...(typeof reason === "string" && reason ? [reason] : []),
  ].join(": ");
}

export const OnChain: FC<{ record: ChainAgent; history: HistoryEntry[]; isOwn: boolean }> = ({
  record,
  history,
  isOwn,
}) => (
  <>
    <Card title="Score on chain over time">
      <History days={record.scoreHistory} />
    </Card>
    <Card title="Points per term">
      <Terms breakdown={record.breakdown} />
    </Card>
    <Card title="Autonomy on chain">
      <Autonomy record={record} isOwn={isOwn} />
    </Card>
    <Card title="Latest on chain">
      <Table
        label="Latest events on chain"
        columns={["Event", "Change", "Date"]}
        rows={history.map(({ event, args, timestamp }) => [
          event.replace(/(?<=[a-z])[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`),
          gistOf(args),
          <Day time={timestamp} />,
        ])}
      />
    </Card>
    <Card title="Attestations" wide>
      {record.attestations.length > 0 ? (
        <Table
          label="Attestations"
          columns={["Type", "By", "#Points", "Issued", "Expires"]}
          rows={record.attestations.map(({ type, validator, validatorName, score, issuedAt, expiresAt }) => [
            sentence(type),
            <span class="who">
              <bdi>{validatorName}</bdi> <code>{validator}</code>
            </span>,
            score,
            <Day time={issuedAt} />,
            expiresAt ? <Day time={expiresAt} /> : "Never",
          ])}
        />
      ) : (
        <Empty>
          No <a href="/validators">validator</a> has attested to it.
        </Empty>
      )}
    </Card>
  </>
);
