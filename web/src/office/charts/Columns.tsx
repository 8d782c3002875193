import { useState } from "preact/hooks";
import { isZero } from "../../ui/format";
import { Plot, scaleFor } from "./Plot";

export interface Series<Figures> {
  name: string;
  /** A class of chart.css that colours it. */
  colour: string;
  value: (figures: Figures) => string | null;
}

interface Props<Figures> {
  label: string;
  columns: { name: string; mark: string; figures: Figures }[];
  /** What the caption shows while no column is pointed at. */
  whole: { name: string; figures: Figures };
  series: Series<Figures>[];
  format: (value: string | null) => string;
  /** Sets the series side by side instead of on top of each other. */
  beside?: boolean;
  unit?: string;
}

const mostMarks = 12;

/** Figures over time. Negative ones hang below the axis. */
export function Columns<Figures>({ label, columns, whole, format, beside, unit, ...props }: Props<Figures>) {
  const [pointed, setPointed] = useState(-1);
  const series = props.series.filter(
    ({ value }, _, all) => all.length === 1 || columns.some(({ figures }) => !isZero(value(figures))),
  );
  const stacks = columns.map(({ figures }) => {
    const reached = { up: 0, down: 0 };
    return series.map(({ value, colour }) => {
      const size = Number(value(figures));
      const side = size < 0 ? "down" : "up";
      const from = beside ? 0 : reached[side];
      reached[side] = from + size;
      return { colour, low: Math.min(from, from + size), high: Math.max(from, from + size) };
    });
  });
  const bars = stacks.flat();
  const scale = scaleFor(Math.min(0, ...bars.map(({ low }) => low)), Math.max(0, ...bars.map(({ high }) => high)));
  const shown = columns[pointed] ?? whole;
  const every = Math.ceil(columns.length / (columns[0]?.mark.includes(" ") ? 6 : mostMarks));
  return (
    <Plot
      label={label}
      scale={scale}
      unit={unit}
      onPoint={(at) => setPointed(at === undefined ? -1 : Math.floor(at * columns.length))}
      marks={columns.flatMap(({ mark }, i) => (i % every ? [] : [[((i + 0.5) / columns.length) * 100, mark]]))}
      caption={
        <>
          <strong>{shown.name}</strong>
          {series.map(({ name, colour, value }) => (
            <span key={name}>
              <i class={colour} />
              {name}
              <b>{format(value(shown.figures))}</b>
            </span>
          ))}
        </>
      }
    >
      {stacks.map((stack, i) => (
        <div key={i} class={i === pointed ? "column pointed" : "column"}>
          {stack.map(({ colour, low, high }, j) => (
            <i
              key={colour}
              class={colour}
              style={{
                bottom: `${scale.at(low)}%`,
                height: `${scale.at(high) - scale.at(low)}%`,
                left: `${18 + (beside ? (64 * j) / stack.length : 0)}%`,
                width: `${64 / (beside ? stack.length : 1)}%`,
              }}
            />
          ))}
        </div>
      ))}
    </Plot>
  );
}
