import type { Project } from "../../src/codemod/index.js";
import type { Member } from "../../src/project/classes/members.js";
import { type Owner, constantOf } from "../../src/project/classes/owners.js";
import type { Local } from "../../src/ruby/locals.js";
import { firstOf, isDefined, words } from "../../src/support/collections.js";

export interface Attribute {
  /** What `self` is, or is most likely to be. */
  readonly self: Owner;
  /** The classes that the code runs on. */
  readonly hosts: readonly Owner[];
  readonly writer: Member;
  readonly hasReader: boolean;
  /** A class that includes the module and has no such writer. */
  readonly lackingIn?: string;
}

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
  return { self, hosts, writer, hasReader, lackingIn: lacking && constantOf(lacking) };
}

/** The attribute that a local hides, if its class has a writer of that name. */
export const attributeHiddenBy = ({ name, writes }: Local, project: Project): Attribute | undefined =>
  firstOf(project.types.likelySelvesAt(writes[0]!), (self) => attributeOn(self, name, project));
