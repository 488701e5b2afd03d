// Whether a call is sent to one of Rails' controllers.
import type { CallNode, Node } from "../../ruby/node.js";
import { isCall, isOnSelf } from "../../ruby/syntax.js";
import { climb, closest } from "../../ruby/traversal.js";
import { type Answer, NO, unknown, yes } from "../answer.js";
import { Owner } from "../classes/owners.js";
import { isTestFile, isView } from "../layout.js";
import type { App } from "../app.js";
import { receiverTypesOf } from "./framework-calls.js";

const RAILS_BASES = /^(?:ActionController::(?:Base|API|Metal)|AbstractController::Base|InheritedResources::Base)$/;
/** ActiveAdmin's blocks that run in a controller; its others run in a view. */
const ADMIN_ACTIONS = ["controller", "member_action", "collection_action", "batch_action", "page_action"];

const isAmongControllers = ({ file }: Node): boolean =>
  /(?:^|\/)controllers\//.test(file.path) && !isTestFile(file.path);

function isInAdminAction(node: Node): boolean {
  const method = closest(node, ["DefNode"]);
  return [...climb(method ?? node)].some(
    ([block]) => block.type === "BlockNode" && isCall(block.parent, ...ADMIN_ACTIONS),
  );
}

/** Its line ends in Rails' base class, or in a gem's that is a controller by its name or by where its heir lives. */
function isController(name: string, app: App): boolean {
  if (app.inherits(Owner.of(name), RAILS_BASES)) return true;
  const base = app.superclassesOf(name).at(-1)!;
  if (app.defines(base)) return false;
  return /Controller$/.test(base) || (/Controller$/.test(name) && app.definitionsOf(name).some(isAmongControllers));
}

/** Whether the receiver, or the class that it is, is a controller. */
export function isSentToController(call: CallNode, app: App): Answer {
  const shown = yes("it is a controller", call);
  const [type] = isOnSelf(call) ? app.likelySelvesAt(call) : receiverTypesOf(call, app);
  if (!type) {
    if (!isOnSelf(call)) return unknown("the receiver is not seen to be a controller", call);
    if (isView(call.file.path) || isTestFile(call.file.path)) return NO;
    return isInAdminAction(call) ? shown : unknown("`self` is not seen to be a controller", call);
  }
  const name = type.constant;
  const hosts = app.hostsOf(type).map(({ constant }) => constant);
  if (hosts.length === 0) {
    if (/(?:^|\/)helpers\//.test(call.file.path)) return NO;
    return isAmongControllers(call) ? shown : unknown(`no controller is seen to include ${name}`, call);
  }
  // A test's stand-in for a controller says nothing about the module that it tests.
  const isStandIn = (host: string): boolean =>
    host !== name && app.definitionsOf(host).some(({ file }) => isTestFile(file.path));
  const other = hosts.find((host) => !isController(host, app) && !isStandIn(host));
  if (!hosts.some((host) => isController(host, app))) return !other && isAmongControllers(call) ? shown : NO;
  return other ? unknown(`${name} is also part of ${other}, which is not seen to be a controller,`, call) : shown;
}
