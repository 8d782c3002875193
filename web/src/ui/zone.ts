const dayLength = 86_400_000;

/** Turns instants into one zone's wall clock and back, wherever the browser is. */
export function clockOf(timeZone: string) {
  // Swedish writes a time as ISO 8601 does.
  const iso = new Intl.DateTimeFormat("sv-SE", { timeZone, dateStyle: "short", timeStyle: "short" });
  const wallClock = (instant: number) => iso.format(instant).replace(" ", "T");
  const asUTC = (wall: string) => Date.parse(`${wall}Z`);

  /** Of a time that a clock change repeats, the first. One that it skips moves forward. */
  function instantOf(wall: string) {
    const naive = asUTC(wall);
    const withOffsetAt = (instant: number) => naive - (asUTC(wallClock(instant)) - instant);
    const before = withOffsetAt(naive - dayLength);
    const after = withOffsetAt(naive + dayLength);
    const instant = wallClock(before) !== wall && wallClock(after) === wall ? after : before;
    return new Date(instant).toISOString().replace(".000", "");
  }

  return { wallClock, instantOf };
}
