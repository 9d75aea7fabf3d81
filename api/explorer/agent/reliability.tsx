/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import type { FC } from "hono/jsx";
import type { Timeline } from "../../trust/index.ts";
import type { Overview } from "../overview/overview.ts";
import { Interval, Outcomes, periodName } from "../parts/charts.tsx";
import { Card, Empty, Table } from "../parts/common.tsx";
import { isWarning, TONES } from "../tones.ts";
import { amount, forecastOf, NO_FORECAST } from "../wording.ts";

export const Reliability: FC<{ agent: Overview }> = ({ agent: { reliability, verdict } }) => {
  const forecast = forecastOf(reliability);
  if (!forecast)
    return (
      <Card title="Reliability">
        <p class="headline">Not known</p>
        <p>Reliability is the chance that the next dealing goes well. {NO_FORECAST}</p>
      </Card>
    );

  const { headline, low, high, hasValue } = forecast;
  // A fine rate must not seem to answer a ban, or a run of failures that it has yet to feel.
  const isOverruled = isWarning(verdict.level) && !verdict.reasons.some(({ code }) => code === "failure_rate");
  return (
    <Card title="Reliability">
      <p>
        <span class={isOverruled ? "headline overruled" : "headline"}>{headline}</span> chance that the next dealing
        goes well{isOverruled && ", by its long-run record alone"}
      </p>
      {isOverruled && <p class={`callout ${TONES[verdict.level]}`}>The reasons above weigh more than this rate.</p>}
      <Interval
        low={low}
        high={high}
        value={hasValue ? reliability.value * 100 : undefined}
        tone={TONES[verdict.level]}
      />
      <p>
        On that record, {low} to {high} of every 100 dealings go well.
        {!hasValue && " The range is wide because so little is known."}
      </p>
      <p class="note">
        The true rate lies in such a range 9 times in 10. It rests on {amount(reliability.good)} good and{" "}
        {amount(reliability.bad)} bad outcomes, where older ones and weaker sources count for less.
      </p>
    </Card>
  );
};

/** The chart counts every dealing in full and the verdict does not, so the two figures are shown side by side. */
const Counts: FC<Timeline & Pick<Overview, "reliability">> = ({ periods, isCut, reliability }) => {
  const drawn = periods.reduce((sum, { good, bad }) => sum + good + bad, 0);
  const [all, faded] = [amount(drawn), amount(reliability.good + reliability.bad)];
  if (all === faded) return <></>;
  return (
    <p>
      The chart has <b>{all}</b> {isCut ? "of the newest dealings" : "dealings"}. Older ones and weaker sources count
      for less, so the verdict weighs {isCut ? "all of its dealings" : "them"} as <b>about {faded}</b> recent ones.
    </p>
  );
};

export const OutcomesOverTime: FC<{ timeline: Timeline } & Pick<Overview, "reliability">> = ({
  timeline,
  reliability,
}) => {
  const { unit, periods, isCut } = timeline;
  return (
    <Card title="Outcomes over time">
      {periods.length === 0 ? (
        <Empty>{isCut ? "No recent outcome counts." : "No outcome that counts has been reported."}</Empty>
      ) : (
        <>
          <Counts {...timeline} reliability={reliability} />
          <Outcomes {...timeline} />
          <p class="note">One bar per {unit}, in UTC. Each outcome is drawn at its source's weight.</p>
          <details>
            <summary>As a table</summary>
            <Table
              label="Outcomes over time"
              columns={["From", "#Went well", "#Failed"]}
              rows={periods
                .filter(({ good, bad }) => good + bad > 0)
                .toReversed()
                .map(({ start, good, bad }) => [periodName(start, unit), amount(good), amount(bad)])}
            />
          </details>
        </>
      )}
    </Card>
  );
};
