const flag = /--(map|encoding|date-order|decimal-mark)\b/;

/** A cure that names a flag of the command line gets the page's way of doing the same. */
export function onPage(text: string) {
  const found = flag.exec(text);
  if (!found) return text;
  const before = text.slice(0, text.lastIndexOf(". ", found.index) + 1);
  if (found[1] === "map") return `${before} Choose what each column holds in the list over it.`.trim();
  const what = found[1] === "encoding" ? "Name its encoding" : "Choose which is right";
  return `${before} ${what} under “Say how to read it”, and read the file again.`.trim();
}
