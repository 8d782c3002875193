import { useRef } from "preact/hooks";
import "./agreement.css";

/** Each stroke lists its points as x, y, x, y. */
export type Strokes = number[][];

// The size of the pad that the API takes points on, whatever its size on the screen.
const width = 600;
const height = 200;

/** A box to sign in with a finger, a pen or the mouse. */
export function SignaturePad({
  value,
  onChange,
}: {
  value: Strokes;
  onChange: (update: (old: Strokes) => Strokes) => void;
}) {
  // One pointer draws at a time, so that a hand resting on the screen adds nothing.
  const drawing = useRef<number>(null);

  function start(event: PointerEvent) {
    if (drawing.current !== null || event.button !== 0) return;
    drawing.current = event.pointerId;
    (event.currentTarget as Element).setPointerCapture(event.pointerId);
    const point = pointOf(event);
    onChange((strokes) => [...strokes, point]);
  }
  function extend(event: PointerEvent) {
    if (drawing.current !== event.pointerId) return;
    const point = pointOf(event);
    onChange((strokes) => [...strokes.slice(0, -1), [...(strokes.at(-1) ?? []), ...point]]);
  }
  function end(event: PointerEvent) {
    if (drawing.current === event.pointerId) drawing.current = null;
  }

  return (
    <svg
      class="signature-pad"
      viewBox={`0 0 ${width} ${height}`}
      role="img"
      aria-label="Signature pad"
      onPointerDown={start}
      onPointerMove={extend}
      onLostPointerCapture={end}
    >
      <line x1={30} y1={160} x2={width - 30} y2={160} />
      {value.length === 0 && (
        <text x={30} y={186}>
          Sign here
        </text>
      )}
      {value.map((stroke, i) => (
        // The first point is given twice, which makes a dot of a tap.
        <polyline key={i} points={[...stroke.slice(0, 2), ...stroke].join(" ")} />
      ))}
    </svg>
  );
}

/** A pen that runs off the pad stays on its edge. */
function pointOf(event: PointerEvent) {
  const box = (event.currentTarget as Element).getBoundingClientRect();
  const along = (share: number, size: number) => Math.round(Math.min(Math.max(share, 0), 1) * size);
  return [along((event.clientX - box.left) / box.width, width), along((event.clientY - box.top) / box.height, height)];
}
