// The `list` and `explain` commands.
import type { Colors } from "picocolors/types.js";
import type { Codemod } from "../api/codemod.js";
import { codemodsNamed } from "../config/selection.js";
import type { Settings } from "../config/settings.js";
import { pageOf } from "../output/codemod-page.js";
import { toJson } from "../output/json.js";

export function renderList(codemods: readonly Codemod[], { active }: Settings, format: string, colors: Colors): string {
  const isOn = (codemod: Codemod): boolean => active.some((each) => each.codemod === codemod);
  if (format === "json")
    return toJson(
      codemods.map((codemod) => ({
        name: codemod.name,
        group: codemod.group ?? null,
        enabled: isOn(codemod),
        summary: codemod.summary,
      })),
    );
  const rows = [
    ["NAME", "GROUP", "DEFAULT", "WHAT IT DOES"],
    ...codemods.map((codemod) => [codemod.name, codemod.group ?? "-", isOn(codemod) ? "on" : "off", codemod.summary]),
  ];
  const widths = rows[0]!.map((_, column) => Math.max(...rows.map((row) => row[column]!.length)));
  const lines = rows.map((row) =>
    row
      .map((cell, column) => cell.padEnd(widths[column]!))
      .join("  ")
      .trimEnd(),
  );
  return `${[colors.bold(lines[0]), ...lines.slice(1)].join("\n")}\n`;
}

function renderPage(page: string, colors: Colors): string {
  const paint = (line: string): string =>
    line.startsWith("-") ? colors.red(line) : line.startsWith("+") ? colors.green(line) : line;
  return page
    .split(/^```(.*)\n([^]*?)\n```\n/m)
    .map((part, index, parts) => {
      if (index % 3 === 0) return part.replace(/^#+ (.*)/gm, (_, title: string) => colors.bold(title));
      return index % 3 === 1
        ? ""
        : part
            .split("\n")
            .map((line) => `${`    ${parts[index - 1]!.startsWith("diff") ? paint(line) : line}`.trimEnd()}\n`)
            .join("");
    })
    .join("");
}

export function renderExplanation(name: string, settings: Settings, colors: Colors): string {
  const codemods = codemodsNamed(settings.known, name);
  return codemods[0]!.name === name
    ? renderPage(pageOf(codemods[0]!), colors)
    : renderList(codemods, settings, "diff", colors);
}
