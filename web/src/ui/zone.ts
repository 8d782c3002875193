const dayLength = 86_400_000;

/** Shows and reads times on one zone's wall clock, wherever the browser is. */
export function formatsFor(timeZone: string) {
  // The app is in English, and follows the browser only in the order of day and month.
  const { locale } = Intl.DateTimeFormat().resolvedOptions();
  const language = locale.startsWith("en-") ? locale : "en";
  const day = { year: "numeric", month: "short", day: "numeric" } as const;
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

  return {
    calendarDay: new Intl.DateTimeFormat(language, { ...day, timeZone: "UTC" }),
    day: new Intl.DateTimeFormat(language, { ...day, timeZone }),
    dayAndTime: new Intl.DateTimeFormat(language, { ...day, hour: "numeric", minute: "2-digit", timeZone }),
    wallClock,
    instantOf,
  };
}
