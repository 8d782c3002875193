interface Bar {
  name: string;
  detail?: string;
  href?: string;
  value: string | null;
  text: string;
}

/** A ranking. A whole bar stands for `most`, or else for the largest value. */
export function Bars({ label, bars, most, colour }: { label: string; bars: Bar[]; most?: number; colour: string }) {
  const size = ({ value }: Bar) => Math.abs(Number(value));
  const whole = most ?? (Math.max(...bars.map(size)) || 1);
  return (
    <ol class="bars" aria-label={label}>
      {bars.map((bar, i) => (
        <li key={i}>
          <span>
            {bar.href ? <a href={bar.href}>{bar.name}</a> : bar.name} <span class="muted">{bar.detail}</span>
          </span>
          <span class="num">{bar.text}</span>
          <div>
            <i class={colour} style={{ width: `${(size(bar) / whole) * 100}%` }} />
          </div>
        </li>
      ))}
    </ol>
  );
}
