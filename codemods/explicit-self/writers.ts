import { type Node, isCall } from "../../src/api/index.js";
import { type App, type Local, type Member, Owner, firstOf, isDefined, words } from "../../src/toolkit/index.js";

export interface Attribute {
  /** What `self` is, or is most likely to be. */
  readonly self: Owner;
  /** The classes that the code runs on. */
  readonly hosts: readonly Owner[];
  readonly writer: Member;
  /** Every `def` and macro that gives a host this writer, overridden ones too. */
  readonly definitions: readonly Node[];
  /** A class from outside the project, which is taken to have the writer because a table of its name has the column. */
  readonly outsider?: string;
  readonly hasReader: boolean;
  /** A class that includes the module and has no such writer. */
  readonly lackingIn?: string;
}

const MODEL_MACROS = [
  "belongs_to",
  "has_many",
  "has_one",
  "before_save",
  "before_create",
  "after_save",
  "before_validation",
];
const FRAMEWORK_NAMES = words("params response request status headers message arguments");
const FRAMEWORK_CLASSES =
  /^(?:ActionController|AbstractController|ActionMailer|ActiveJob)::|^Application(?:Controller|Mailer|Job)$/;

function attributeOn(self: Owner, name: string, app: App): Attribute | undefined {
  const hosts = app.findMethod(self, `${name}=`) ? [self] : app.hostsOf(self);
  const writers = hosts.map((host) => app.findMethod(host, `${name}=`));
  const writer = writers.find(isDefined);
  if (!writer || (FRAMEWORK_NAMES.has(name) && hosts.some((host) => app.inherits(host, FRAMEWORK_CLASSES))))
    return undefined;
  const lacking = hosts[writers.indexOf(undefined)];
  const readers = app.hostsOf(self);
  const hasReader =
    !!app.findMethod(self, name) || (readers.length > 0 && readers.every((host) => app.findMethod(host, name)));
  const definitions = [...hosts, ...readers]
    .flatMap((host) => app.declaredMethods(host, `${name}=`))
    .flatMap(({ node }) => node ?? []);
  return { self, hosts, writer, definitions, hasReader, lackingIn: lacking?.constant };
}

/** A class that the project mixes into, inherits from or reopens with a model's macros, and does not define itself. */
function isOutsider(name: string, app: App): boolean {
  if (!app.defines(name)) return !/^(?:Active|Action|Application)[A-Z]/.test(name);
  const macros = app.macrosOf(name, ...MODEL_MACROS);
  return macros.length > 0 && app.ancestorsOf(Owner.of(name)).every((each) => app.defines(each.constant));
}

function presumedAttributeOn(self: Owner, { name, scope }: Local, app: App): Attribute | undefined {
  const hosts = self.isClassLevel ? [] : app.hostsOf(self);
  return firstOf(hosts, (host) => {
    const outsider = app.superclassesOf(host.constant).at(-1)!;
    const table = isOutsider(outsider, app) ? app.presumedTableWith(name, outsider, scope.file.path) : undefined;
    if (!table) return undefined;
    const writer: Member = { name: `${name}=`, owner: host, kind: "column", description: `a column of ${table}` };
    return { self, hosts, writer, definitions: [], outsider, hasReader: true };
  });
}

/** The attribute that a local hides, if its class has a writer of that name. */
export function attributeHiddenBy(local: Local, app: App): Attribute | undefined {
  const selves = app.likelySelvesAt(local.writes[0]!);
  const attribute =
    firstOf(selves, (self) => attributeOn(self, local.name, app)) ??
    firstOf(selves, (self) => presumedAttributeOn(self, local, app));
  const railsFrom = attribute?.writer.railsFrom;
  return railsFrom && app.railsVersion(local.scope.file).isBelow(railsFrom) ? undefined : attribute;
}

/** Whether the value is kept in the record's row, and not merely in the object. */
export const isStored = ({ writer }: Attribute): boolean =>
  writer.kind === "column" || writer.kind === "attribute" || writer.kind === "association";

/** Whether it says which record this is, or whose. */
export const isKey = (attribute: Attribute): boolean =>
  attribute.definitions.some((node) => isCall(node, "belongs_to", "delegated_type")) ||
  (isStored(attribute) && /(?:^|_)id=$/.test(attribute.writer.name));
