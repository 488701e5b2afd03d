// What the measuring scripts ask of an app.
import path from "node:path";
import { defineCodemod, findAll, run } from "../../dist/index.js";

/** Gives what `measure` makes of the project in a folder. */
export async function withProject(folder, measure) {
  const root = path.resolve(folder);
  let result;
  let hasRun = false;
  const visit = (context) => {
    if (hasRun) return {};
    hasRun = true;
    result = measure(context);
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
export function columnNamesOf({ app, project }) {
  const classes = app.allFiles().flatMap((file) => nodesIn(file, "ClassNode"));
  return new Set(classes.flatMap((node) => project.columnsOf(app.fullNameOf(node)) ?? []));
}

export const optionsOf = (type) => (type.is === "oneOf" ? type.options : [type]);

/** What an expression can be, `nil` and `false` aside; undefined if that is not known. */
export function receiversOf(expression, project) {
  const type = project.inferType(expression);
  const truthy = optionsOf(type).filter(({ is, name }) => is !== "instance" || !/^(?:Nil|False)Class$/.test(name));
  return type.is !== "unknown" && truthy.length > 0 ? truthy : undefined;
}

export const callsIn = (file) => nodesIn(file, "CallNode");
export const hasReceiver = ({ receiver }) => !!receiver && receiver.type !== "SelfNode";
export const isTest = (file) => /(?:^|\/)(?:test|spec)\//.test(file.path);
export const isAppCode = (file) => /(?:^|\/)(?:app|lib)\//.test(file.path) && !isTest(file);
export const placeOf = ({ file, messageLoc, start }) => `${file.path}:${file.lineAt(messageLoc?.start ?? start)}`;
export const percent = (part, whole) => `${((100 * part) / whole).toFixed(1)}%`;
