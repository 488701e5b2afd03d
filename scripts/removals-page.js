// The manual's list of what `upgrade` knows, from the table of removals and the codemods.
const escaped = (text) => text.replaceAll("|", "\\|");

/** A code span for each line, since a table's cell has only one. */
const code = (ruby) =>
  ruby
    .split("\n")
    .map((line) => (line.includes("`") ? `\`\` ${line.trim()} \`\`` : `\`${line.trim()}\``))
    .join("<br>");

function remedyOf({ becomes, decide, since }) {
  if (decide) return `**Decide:** ${decide}`;
  if (becomes === "") return "The line goes.";
  return `${code(becomes)}${since ? ` (from ${since})` : ""}`;
}

const fateOf = ({ gone, ruby, changesMeaning }) =>
  ruby ? `Ruby ${ruby}` : gone ? `${gone}${changesMeaning ? ", a new meaning" : ""}` : "";

const headingOf = ({ warns, ruby }) =>
  ruby ? "Ruby, on the way to any target" : warns ? `Rails ${warns}` : "Styles, which `upgrade` leaves alone";

const entryOfRow = (row) => ({ heading: headingOf(row), cells: [code(row.old), remedyOf(row), fateOf(row)] });

const entryOfCodemod = ({ name, removal }) => ({
  heading: headingOf(removal),
  cells: [
    removal.what,
    `See [${name}](../codemods/${name}/README.md)${removal.since ? ` (from ${removal.since})` : ""}`,
    fateOf(removal),
  ],
});

export function removalsPage(rows, codemods) {
  const entries = [...codemods.filter(({ removal }) => removal?.warns).map(entryOfCodemod), ...rows.map(entryOfRow)];
  const sections = [...new Set(entries.map(({ heading }) => heading))].sort().map((heading) => {
    const lines = entries
      .filter((entry) => entry.heading === heading)
      .map(({ cells }) => `| ${cells.map(escaped).join(" | ")} |`);
    return [`## ${heading}`, ["| Example | Becomes | Gone in |", "| - | - | - |", ...lines].join("\n")].join("\n\n");
  });
  const lead =
    "What [`upgrade`](upgrade.md) looks for, under the first version in which the old form warns, fails or misbehaves. " +
    "An example stands for its kind: most rows also take related names and other arguments.";
  return ["# Removals", lead, ...sections].join("\n\n");
}
