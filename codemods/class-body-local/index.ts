import {
  type CodemodContext,
  type Node,
  closest,
  defineCodemod,
  findAll,
  insertAfter,
  replace,
} from "../../src/api/index.js";
import {
  type Local,
  Owner,
  enclosingMethod,
  exposesLocals,
  firstOf,
  is,
  isVariableCall,
  localOf,
  reasonToExpect,
  words,
} from "../../src/toolkit/index.js";

const CALLS = ["CallNode"] as const;
const RUBY_CONSTANTS = words("ARGF ARGV CGI CSV DATA ENV ERB GC IO JSON STDERR STDIN STDOUT URI YAML");

/** The bare mentions of the name in the class's own methods, which cannot see the local. */
const readsInMethods = ({ name, scope }: Local): Node[] =>
  findAll(scope, CALLS).filter(
    (call) =>
      call.name === name &&
      isVariableCall(call) &&
      enclosingMethod(call) &&
      closest(call, ["ClassNode", "ModuleNode"]) === scope,
  );

function doubtAboutRead(read: Node, name: string, { app, locate }: CodemodContext): string | undefined {
  const self = app.selfAt(read);
  if (!self) return `\`self\` is not known at ${locate(read)}, so it may have a method \`${name}\``;
  const method = firstOf([...app.descendantsOf(self), Owner.OBJECT, Owner.of("Kernel")], (owner) =>
    app.findMethod(owner, name),
  );
  if (method) return `the read at ${locate(read)} calls a method: \`${name}\` is ${method.description}`;
  if (read.parent?.type === "DefinedNode")
    return `the read at ${locate(read)} only asks whether \`${name}\` is defined`;
  const reason = firstOf(app.descendantsOf(self), (owner) => reasonToExpect(owner, name, app));
  return reason && `the read at ${locate(read)} may call a method: ${reason}`;
}

function obstacleTo(local: Local, constant: string, { app, locate, file }: CodemodContext): string | undefined {
  const [write, again] = local.writes;
  if (again) return `it is assigned again at ${locate(again)}`;
  if (write!.parent?.parent !== local.scope) return `the assignment at ${locate(write!)} may not run`;
  if (exposesLocals(local.scope)) return `the class body at ${locate(local.scope)} hands its locals out`;
  const visible = app.resolvePathAt(constant, write!);
  // Code in the class's other files and in its heirs would find the new constant before a gem's.
  const [owner] = app.nestingOf(write!);
  const wouldSeeIt = (node: Node): boolean =>
    node.type === "ConstantReadNode" &&
    app.nestingOf(node).some((each) => app.ancestorsOf(Owner.of(each)).includes(Owner.of(owner!)));
  const clash =
    app.definitionsOf(visible)[0] ?? file.tree!.named(constant)[0] ?? app.nodesNamed(constant).find(wouldSeeIt);
  if (clash) return `the name ${constant} is taken at ${locate(clash)}`;
  return RUBY_CONSTANTS.has(constant) || !/^[A-Z]/.test(constant)
    ? `${constant} cannot be the name of the constant at ${locate(write!)}`
    : undefined;
}

export default defineCodemod({
  name: "class-body-local",
  summary: "Turn a class-body local that a method reads into a constant",
  group: "ruby-pitfalls",
  templates: false,
  visit: (context) => ({
    LocalVariableWriteNode(write) {
      if (!is(closest(write, ["ClassNode", "ModuleNode", "DefNode"]), ["ClassNode", "ModuleNode"])) return;
      const local = localOf(write);
      const reads =
        is(local.scope, ["ClassNode", "ModuleNode"]) && local.writes[0] === write ? readsInMethods(local) : [];
      if (reads.length === 0) return;

      const { name } = local;
      const constant = name.replace(/(?<=[a-z])(?=[A-Z])/g, "_").toUpperCase();
      const obstacle = obstacleTo(local, constant, context);
      const rename = (read: Node): ReturnType<typeof replace> =>
        read.parent?.type === "ImplicitNode"
          ? insertAfter(read.parent.parent!, ` ${constant}`)
          : replace(read, constant);
      context.report({
        at: write,
        message: `\`${name}\` is a local of the class body, which the method at line ${context.file.lineAt(reads[0]!.start)} cannot see`,
        edits: obstacle ? [] : [replace(write.nameLoc, constant), ...[...local.reads, ...reads].map(rename)],
        holdBack: firstOf(reads, (read) => doubtAboutRead(read, name, context)) ?? obstacle,
      });
    },
  }),
});
