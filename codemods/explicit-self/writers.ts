import type { Project } from "../../src/codemod/index.js";
import type { Member } from "../../src/project/classes/members.js";
import { type Owner, constantOf, isClassLevel } from "../../src/project/classes/owners.js";
import type { Local } from "../../src/ruby/locals.js";
import type { Node } from "../../src/ruby/node.js";
import { isCall } from "../../src/ruby/syntax.js";
import { firstOf, isDefined, words } from "../../src/support/collections.js";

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

function attributeOn(self: Owner, name: string, { members, hierarchy }: Project): Attribute | undefined {
  const hosts = members.find(self, `${name}=`) ? [self] : hierarchy.hostsOf(self);
  const writers = hosts.map((host) => members.find(host, `${name}=`));
  const writer = writers.find(isDefined);
  if (!writer || (FRAMEWORK_NAMES.has(name) && hosts.some((host) => hierarchy.inherits(host, FRAMEWORK_CLASSES))))
    return undefined;
  const lacking = hosts[writers.indexOf(undefined)];
  const readers = hierarchy.hostsOf(self);
  const hasReader =
    !!members.find(self, name) || (readers.length > 0 && readers.every((host) => members.find(host, name)));
  const definitions = [...hosts, ...readers]
    .flatMap((host) => members.declared(host, `${name}=`))
    .flatMap(({ node }) => node ?? []);
  return { self, hosts, writer, definitions, hasReader, lackingIn: lacking && constantOf(lacking) };
}

/** A class that the project mixes into, inherits from or reopens with a model's macros, and does not define itself. */
function isOutsider(name: string, { hierarchy }: Project): boolean {
  if (!hierarchy.definitions.exists(name)) return !/^(?:Active|Action|Application)[A-Z]/.test(name);
  const macros = hierarchy.declarations.macros(name, ...MODEL_MACROS);
  return macros.length > 0 && hierarchy.ancestorsOf(name).every((each) => hierarchy.definitions.exists(each));
}

function presumedAttributeOn(self: Owner, { name, scope }: Local, project: Project): Attribute | undefined {
  const { hierarchy, models } = project;
  const hosts = isClassLevel(self) ? [] : hierarchy.hostsOf(self);
  return firstOf(hosts, (host) => {
    const outsider = hierarchy.superclassesOf(host).at(-1)!;
    const table = isOutsider(outsider, project) ? models.presumedTableWith(name, outsider, scope.file.path) : undefined;
    if (!table) return undefined;
    const writer: Member = { name: `${name}=`, owner: host, kind: "column", description: `a column of ${table}` };
    return { self, hosts, writer, definitions: [], outsider, hasReader: true };
  });
}

/** The attribute that a local hides, if its class has a writer of that name. */
export function attributeHiddenBy(local: Local, project: Project): Attribute | undefined {
  const selves = project.types.likelySelvesAt(local.writes[0]!);
  const attribute =
    firstOf(selves, (self) => attributeOn(self, local.name, project)) ??
    firstOf(selves, (self) => presumedAttributeOn(self, local, project));
  const railsFrom = attribute?.writer.railsFrom;
  return railsFrom && project.railsVersion(local.scope.file).isBelow(railsFrom) ? undefined : attribute;
}

/** Whether the value is kept in the record's row, and not merely in the object. */
export const isStored = ({ writer }: Attribute): boolean =>
  writer.kind === "column" || writer.kind === "attribute" || writer.kind === "association";

/** Whether it says which record this is, or whose. */
export const isKey = (attribute: Attribute): boolean =>
  attribute.definitions.some((node) => isCall(node, "belongs_to", "delegated_type")) ||
  (isStored(attribute) && /(?:^|_)id=$/.test(attribute.writer.name));
