// What the measuring scripts ask of an app.
import path from "node:path";
import { defineCodemod, findAll, run } from "../../dist/index.js";

/** Gives what `measure` makes of the project in a folder. */
export async function withProject(folder, measure) {
  const root = path.resolve(folder);
  let result;
  const visit = ({ project }) => {
    result ??= measure(project);
    return {};
  };
  const probe = defineCodemod({ name: "probe", summary: "Measures types.", visit });
  const { problems } = await run({ cwd: root, root, jobs: 1, only: [probe.name], load: [probe] });
  for (const problem of problems) console.error(`${problem.path}: ${problem.message}`);
  if (result === undefined) throw new Error(`${folder} was not measured`);
  return result;
}

export const nodesIn = (file, ...types) => (file.tree ? findAll(file.tree.root, types) : []);

/** The columns of all the models' tables. */
export function columnNamesOf(project) {
  const classes = project.corpus.all().flatMap((file) => nodesIn(file, "ClassNode"));
  return new Set(classes.flatMap((node) => project.columnsOf(project.hierarchy.definitions.nameOf(node)) ?? []));
}

export const callsIn = (file) => nodesIn(file, "CallNode");
export const hasReceiver = ({ receiver }) => !!receiver && receiver.type !== "SelfNode";
export const isTest = (file) => /(?:^|\/)(?:test|spec)\//.test(file.path);
export const isAppCode = (file) => /(?:^|\/)(?:app|lib)\//.test(file.path) && !isTest(file);
export const placeOf = ({ file, messageLoc, start }) => `${file.path}:${file.lineAt(messageLoc?.start ?? start)}`;
export const percent = (part, whole) => `${((100 * part) / whole).toFixed(1)}%`;
