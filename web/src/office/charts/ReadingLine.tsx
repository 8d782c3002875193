import { useState } from "preact/hooks";
import type { MeterKind, OfficePlottedFragment } from "../../generated/api";
import { date, dateTime } from "../../ui/format";
import { count } from "../../ui/nouns";
import { Plot, scaleFor } from "./Plot";

interface Props {
  meter: { name: string; kind: MeterKind; precision: number };
  /** Oldest first; at least one. */
  readings: OfficePlottedFragment[];
}

/** The count on a dial over time. The line breaks where the dial restarted, and an estimate is hollow. */
export function ReadingLine({ meter, readings }: Props) {
  const [pointed, setPointed] = useState<number>();
  const values = readings.map(({ value }) => Number(value));
  const scale = scaleFor(Math.min(...values), Math.max(...values));
  const [start, end] = [Date.parse(readings[0]!.readAt), Date.parse(readings.at(-1)!.readAt)];
  const points = readings.map((reading, i) => ({
    ...reading,
    x: ((Date.parse(reading.readAt) - start) / (end - start || 1)) * 100,
    y: scale.at(values[i]!),
  }));
  const distance = ({ x }: { x: number }) => Math.abs(x - (pointed ?? 1) * 100);
  const shown = points.reduce((nearest, point) => (distance(point) <= distance(nearest) ? point : nearest));
  const path = points
    .map(({ x, y, meterInStart }, i) => `${i === 0 || meterInStart !== null ? "M" : "L"}${x} ${100 - y}`)
    .join("");
  return (
    <Plot
      label={`Readings of ${meter.name} over time`}
      scale={scale}
      onPoint={setPointed}
      marks={[0, 50, 100].map((at) => [at, date(new Date(start + ((end - start) * at) / 100).toISOString())])}
      caption={
        <>
          <span>
            {count(shown.value, meter)} {shown.estimated ? "estimated" : "read"} {dateTime(shown.readAt)}
          </span>
        </>
      }
    >
      <svg viewBox="0 0 100 100" preserveAspectRatio="none">
        <path d={path} />
      </svg>
      {points.map((point) => (
        <i
          key={point.id}
          class={`dot ${point.estimated ? "hollow" : ""} ${point === shown ? "pointed" : ""}`}
          style={{ left: `${point.x}%`, bottom: `${point.y}%` }}
        />
      ))}
    </Plot>
  );
}
