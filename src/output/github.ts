import type { Outcome } from "./outcome.js";
import { safe } from "./safe-text.js";

const percent = (char: string): string => `%${char.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`;
// `##[` starts the runner's older form of a command, anywhere in a line.
const escapeData = (text: string): string => safe(text.replace(/[%\r\n]/g, percent)).replaceAll("##[", "## [");
const escapeProperty = (text: string): string => escapeData(text).replace(/[:,]/g, percent);

function annotation(level: string, properties: Record<string, string | number | undefined>, message: string): string {
  const given = Object.entries(properties).filter(([, value]) => value !== undefined);
  return `::${level} ${given.map(([key, value]) => `${key}=${escapeProperty(String(value))}`).join(",")}::${escapeData(message)}\n`;
}

/** Workflow commands that GitHub Actions shows on a pull request's lines. */
export function toGithub({ findings, problems }: Outcome): string {
  return [
    ...findings.map(({ proposal: { codemod, reason }, message, path, line, column }) =>
      annotation(
        reason ? "notice" : "warning",
        { file: path, line, col: column, title: codemod.name },
        reason ? `${message}; held for review: ${reason}` : message,
      ),
    ),
    ...problems.map(({ path, line, message, isError }) =>
      annotation(isError ? "error" : "warning", { file: path, line, title: "rails-codemod" }, message),
    ),
  ].join("");
}
