// Floats place the marks only. Every figure that a reader is told comes from the server as text.
import type { ComponentChildren } from "preact";

export interface Scale {
  ticks: number[];
  /** How far up the plot a value lies, from 0 to 100. */
  at: (value: number) => number;
}

/** A scale that covers the range in about four round steps. */
export function scaleFor(least: number, most: number): Scale {
  const rough = (most - least || 4) / 4;
  const magnitude = 10 ** Math.floor(Math.log10(rough));
  const step = magnitude * ([1, 2, 2.5, 5].find((n) => n * magnitude >= rough) ?? 10);
  // A small credit dips below the axis without costing the plot a whole step.
  const bottom = least < 0 ? least : Math.floor(least / step) * step;
  const [first, last] = [Math.ceil(bottom / step), Math.ceil((most > least ? most : most + 4) / step)];
  return {
    ticks: Array.from({ length: last - first + 1 }, (_, i) => (first + i) * step || 0),
    at: (value) => ((value - bottom) / (last * step - bottom)) * 100,
  };
}

const figure = (tick: number) =>
  tick.toLocaleString("en", tick >= 1e6 ? { notation: "compact", maximumSignificantDigits: 5 } : {});

interface PlotProps {
  /** What the chart shows, for a screen reader. */
  label: string;
  scale: Scale;
  /** Follows the axis's figures, such as %. */
  unit?: string;
  /** The line above the plot, with the figures of the mark under the pointer. */
  caption: ComponentChildren;
  /** Texts along the foot, each at its distance from the left, from 0 to 100. */
  marks: [at: number, text: string][];
  /** Gets the pointer's distance from the left, from 0 to 1, or nothing when it has left. */
  onPoint: (at?: number) => void;
  children: ComponentChildren;
}

export function Plot({ label, scale, unit = "", caption, marks, onPoint, children }: PlotProps) {
  function point(event: PointerEvent) {
    const { left, width } = (event.currentTarget as Element).getBoundingClientRect();
    onPoint(Math.min(Math.max((event.clientX - left) / width, 0), 0.9999));
  }
  return (
    <figure class="chart">
      <figcaption>{caption}</figcaption>
      <div
        class="plot"
        role="img"
        aria-label={label}
        onPointerMove={point}
        onPointerDown={point}
        onPointerLeave={({ pointerType }) => pointerType === "mouse" && onPoint()}
      >
        {scale.ticks.map((tick) => (
          <div key={tick} class="rule" style={{ bottom: `${scale.at(tick)}%` }}>
            <span>{figure(tick) + unit}</span>
          </div>
        ))}
        {children}
        {marks.map(([at, text]) => (
          <span key={at} class="mark" style={{ left: `${at}%`, translate: `-${at % 100 ? 50 : at}%` }}>
            {text}
          </span>
        ))}
      </div>
    </figure>
  );
}
