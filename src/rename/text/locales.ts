// The translation keys that Rails and form gems build from an attribute's name.
import { isMigration } from "../../project/schema/schemas.js";
import { memoizeWeakly } from "../../support/collections.js";
import type { Judge } from "../judge.js";
import { type Meaning, OTHER, doubt } from "../meaning.js";
import { type Owners, classNamed, recordsThrough } from "../owners.js";

/** What stands before the name. The group is the model's key. */
const OF_MODEL = [
  /^(?:activerecord|activemodel|mongoid)\.attributes\.([^.]+)$/,
  /^(?:activerecord|activemodel|mongoid)\.errors\.models\.([^.]+)\.attributes$/,
  /^helpers\.(?:label|placeholder)\.([^.]+)$/,
  /^(?:simple_form|formtastic)\.(?:labels|hints|placeholders|options|prompts|include_blanks)\.([^.]+)(?:\.(?:new|edit))?$/,
  /^enumerize\.([^.]+)$/,
];
const OF_ANY_MODEL = /^(?:attributes|errors\.attributes|simple_form\.\w+\.defaults|enumerize\.defaults)$/;

/** `admin/user` is a class in a namespace, and `order/items` an association. */
function classesOfKey(key: string, judge: Judge): Owners {
  const { app } = judge;
  const [, outer = "", association = ""] = /^(.*)\/(\w+)$/.exec(key) ?? [];
  return (
    classNamed(app.camelize(key), app) ??
    (outer ? recordsThrough(classesOfKey(outer, judge), association, app) : judge.recordsOfKey(key))
  );
}

/** The meaning of the last part of a key, after the language; undefined if no such key is built from a name. */
export function meaningOfLocaleKey(path: readonly string[], word: string, judge: Judge): Meaning | undefined {
  const name = judge.names.get(word);
  const above = path.join(".");
  if (OF_ANY_MODEL.test(above) && name && judge.subject.kind !== "method")
    return judge.isSole(name)
      ? { is: "it" }
      : doubt("this label serves every model; add one for the new name", { edits: [] });
  const key = OF_MODEL.map((pattern) => pattern.exec(above)?.[1]).find(Boolean);
  if (!key) return undefined;
  const owners = classesOfKey(key, judge);
  return owners ? judge.sent(owners, name) : OTHER;
}

/** The starts of the keys that the app's own code completes with a name: `field_` for `"field_#{name}"`. */
export const builtKeyPrefixes = memoizeWeakly(({ app, subject }: Judge): string[] => {
  const files =
    subject.kind === "method"
      ? []
      : app.filesMentioning("human_attribute_name").filter(({ path }) => !isMigration(path));
  const methods = files.flatMap(
    ({ tree }) => tree?.named("human_attribute_name").filter(({ type }) => type === "DefNode") ?? [],
  );
  return [
    ...new Set(
      methods.flatMap((method) => [...method.file.text(method).matchAll(/"(\w+_)#\{/g)].map(([, prefix]) => prefix!)),
    ),
  ];
});
