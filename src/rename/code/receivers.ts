// Whose method a call reaches.
import { runsOnAnotherObject } from "../../project/classes/block-selves.js";
import { isTestFile, isView } from "../../project/layout.js";
import type { Node } from "../../ruby/node.js";
import { isCall, isOnSelf, isVariableCall } from "../../ruby/syntax.js";
import { closest, textOf } from "../../ruby/traversal.js";
import type { Judge } from "../judge.js";
import { type Meaning, OTHER, doubt } from "../meaning.js";
import { type Owners, classNamed, ownersOf, selvesAt, type Sending } from "../owners.js";
import { isOnBuilder } from "../rivals.js";
import type { Name } from "../subject/names.js";

/** These answer to any name. */
const OPEN_RECEIVERS = /(?:^|\.)(?:config|configuration|x|credentials|secrets)$|^(?:Settings|Rails)\b/;
const SHARED_WITH_VIEWS = /(?:Controller|Helper|Helpers|Mailer)(?:::\w+)?$/;

/** A ViewComponent's template runs on the class in the file beside it. */
function componentOf({ file }: Node, { app }: Judge): Owners {
  const definition = app
    .fileAt(file.path.replace(/\.[^/]*$/, ".rb"))
    ?.tree?.find(["ClassNode"])
    .at(-1);
  return file.path.includes("components/") && definition ? classNamed(app.fullNameOf(definition), app) : undefined;
}

const isEvaluated = (node: Node): boolean =>
  runsOnAnotherObject(node) || isCall(closest(node, ["BlockNode"])?.parent, "instance_eval", "instance_exec");

/** A template, an example or the top of a file, where `self` has whatever modules are mixed in. */
function inSharedCode(call: Sending, name: Name, judge: Judge): Meaning {
  const { app } = judge;
  const { path } = call.file;
  const holders = [...name.holders].filter((each) => !each.isClassLevel);
  const isTopLevel = holders.some(({ constant }) => constant === "Object");
  const isShared = isView(path)
    ? holders.some(({ constant }) => SHARED_WITH_VIEWS.test(constant))
    : holders.some(
        (each) =>
          app.isMixin(each) && (app.isUnplaced(each) || isTestFile(app.definitionsOf(each.constant)[0]!.file.path)),
      );
  if (!isShared && !isTopLevel) return OTHER;
  const isGiven = (node: Node): boolean =>
    node.type === "SymbolNode" && (node.parent?.type === "AssocNode" || isCall(node.parent?.parent, "let", "let!"));
  const given = isVariableCall(call) ? app.nodesNamed(name.from).find(isGiven) : undefined;
  return given
    ? doubt(`it may be a local or a \`let\`, as at ${judge.locate(given)}`)
    : judge.sent(undefined, name, "`self`");
}

function onSelf(call: Sending, name: Name, judge: Judge): Meaning {
  const { app } = judge;
  const selves = selvesAt(call, app) ?? componentOf(call, judge);
  if (!selves) {
    const isInAssociation = app.likelySelvesAt(call).length > 0;
    return isInAssociation || isEvaluated(call)
      ? judge.sent(undefined, name, "`self`")
      : inSharedCode(call, name, judge);
  }
  const meanings = selves.map((self) => judge.sent([self], name, "`self`"));
  const meaning = meanings.find(({ is }) => is !== "other");
  const isHelper = selves.every((self) => app.isUnplaced(self) && /Helper$/.test(self.constant));
  if (isHelper && !selves.some((self) => name.holders.has(self)))
    return app.findMethod(selves[0]!, name.from) ? OTHER : inSharedCode(call, name, judge);
  if (meaning) return meaning;
  const isOwn = selves.some((self) => app.findMethod(self, name.from));
  if (isOwn || app.selfAt(call)) return OTHER;
  // A macro's block, as in `def self.sluggable = before_save { title }`, runs on an instance.
  const instances = selves.flatMap((self) => self.instanceSide ?? []);
  const onInstance = instances.length > 0 ? judge.sent(instances, name, "`self`") : OTHER;
  return onInstance.is === "other" && isEvaluated(call) ? judge.sent(undefined, name, "`self`") : onInstance;
}

export function meaningOfSending(call: Sending, name: Name, judge: Judge): Meaning {
  if (isOnSelf(call)) return onSelf(call, name, judge);
  if (isOnBuilder(call)) return OTHER;
  const { app } = judge;
  const receiver = call.receiver!;
  const owners = ownersOf(receiver, app);
  if (!owners && OPEN_RECEIVERS.test(textOf(receiver))) return OTHER;
  // A mailer's class passes its calls on to an instance, as `helpers` does to the helper modules.
  const isMailer = owners?.every((each) => each.isClassLevel && app.inherits(each.instances, /Mailer/));
  const forInstances = isMailer && ![...name.holders].some((each) => each.isClassLevel);
  return judge.sent(forInstances ? owners!.map(({ instances }) => instances) : owners, name, "the receiver", call);
}
