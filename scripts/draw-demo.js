// Draws docs/demo.svg from a real run on the demo app.
import { spawnSync } from "node:child_process";
import fs from "node:fs";

const ARGUMENTS = ["--except", "nullable-serialize", "--color"];
const COLOURS = { 31: "#ff7b72", 32: "#7ee787", 33: "#e3b341", 36: "#79c0ff", 39: "#e6edf3" };
const [BACKGROUND, CELL_WIDTH, LINE_HEIGHT, MARGIN] = ["#0d1117", 8.4, 18, 16];

const run = spawnSync(process.execPath, ["../../../../bin/rails-codemod.cjs", ...ARGUMENTS], {
  cwd: "fixtures/demo/shop/before",
  encoding: "utf8",
});
const lines = `$ rails-codemod ${ARGUMENTS.join(" ")}\n${run.stdout}${run.stderr}`.trimEnd().split("\n");
const escape = (text) => text.replace(/[&<>]/g, (char) => `&#${char.charCodeAt(0)};`);
const style = { colour: COLOURS[39], weight: 22, isInverse: false };
let columns = 0;

function drawLine(line, row) {
  let column = 0;
  return `\x1b[m${line}`.split("\x1b[").flatMap((part) => {
    const [, code, text] = /^(\d*)m(.*)/.exec(part) ?? [];
    style.colour = COLOURS[code] ?? style.colour;
    if (["1", "2", "22"].includes(code)) style.weight = Number(code);
    if (["7", "27"].includes(code)) style.isInverse = code === "7";
    if (!text) return [];
    const [x, width] = [MARGIN + column * CELL_WIDTH, text.length * CELL_WIDTH].map((number) => number.toFixed(1));
    const y = MARGIN + row * LINE_HEIGHT;
    columns = Math.max(columns, (column += text.length));
    const weight = { 1: ' font-weight="bold"', 2: ' opacity="0.6"' }[style.weight] ?? "";
    return [
      style.isInverse
        ? `<rect x="${x}" y="${y}" width="${width}" height="${LINE_HEIGHT}" fill="${style.colour}"/>`
        : "",
      `<text x="${(Number(x) + /^ */.exec(text)[0].length * CELL_WIDTH).toFixed(1)}" y="${y + 14}" fill="${style.isInverse ? BACKGROUND : style.colour}"${weight}>${escape(text.trimStart()).replaceAll(" ", "\u00a0")}</text>\n`,
    ];
  });
}

const body = lines.flatMap(drawLine).join("");
const [width, height] = [Math.ceil(columns * CELL_WIDTH) + 2 * MARGIN, lines.length * LINE_HEIGHT + 2 * MARGIN];
fs.writeFileSync(
  "docs/demo.svg",
  `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" font-family="Menlo, 'DejaVu Sans Mono', monospace" font-size="14">
<rect width="100%" height="100%" rx="8" fill="${BACKGROUND}"/>\n${body}</svg>\n`,
);
