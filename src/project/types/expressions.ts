// The type of each sort of expression.
import type { CallNode, Node, NodeType } from "../../ruby/node.js";
import { branchesOf } from "../../ruby/results.js";
import {
  CONSTANT_READS,
  CONSTANT_WRITES,
  type ConstantRead,
  type HashLiteral,
  argumentsOf,
  constantName,
  isCall,
  isOnSelf,
  isVariableCall,
  lastSegment,
} from "../../ruby/syntax.js";
import { is, scopeOf } from "../../ruby/traversal.js";
import type { Block } from "../../ruby/uses.js";
import { words } from "../../support/collections.js";
import type { ComputedNames } from "../calls/computed-names.js";
import { buildsClass } from "../classes/definitions.js";
import type { Members } from "../classes/members.js";
import { isTestFile } from "../layout.js";
import { Actions } from "./actions.js";
import { CallSites } from "./call-sites.js";
import { typeOfKept } from "./contents.js";
import { typeOfOwner } from "./dispatch.js";
import { Forms } from "./forms.js";
import { Helpers } from "./helpers.js";
import { Inference } from "./inference.js";
import { ANY_HASH, FLOAT, SYMBOL } from "./known-results.js";
import { Locals } from "./locals.js";
import { MailerParams } from "./mailer-params.js";
import { Parameters } from "./parameters.js";
import { Records } from "./records.js";
import { Renders } from "./renders.js";
import { Results } from "./results.js";
import { SpelledNames } from "./spelled-names.js";
import { Templates } from "./templates.js";
import { TestRecords } from "./test-records.js";
import {
  FALSE,
  INTEGER,
  NIL,
  NOTHING,
  STRING,
  TRUE,
  type Type,
  UNKNOWN,
  classOf,
  either,
  hashOf,
  instanceOf,
  isFalsy,
  listOf,
  optionsOf,
  orNil,
  truthyPartOf,
  unionOf,
} from "./type.js";
import { Variables } from "./variables.js";

const LITERALS: Partial<Record<NodeType, Type>> = {
  StringNode: STRING,
  InterpolatedStringNode: STRING,
  XStringNode: STRING,
  InterpolatedXStringNode: STRING,
  SymbolNode: SYMBOL,
  InterpolatedSymbolNode: SYMBOL,
  IntegerNode: INTEGER,
  FloatNode: FLOAT,
  NilNode: NIL,
  TrueNode: TRUE,
  FalseNode: FALSE,
  RangeNode: instanceOf("Range"),
  RegularExpressionNode: instanceOf("Regexp"),
  InterpolatedRegularExpressionNode: instanceOf("Regexp"),
  LambdaNode: instanceOf("Proc"),
};
/** Constants from outside the project that are no classes. */
const OBJECT_CONSTANT = /^(?:ENV|ARGV|ARGF|STD(?:IN|OUT|ERR))$|_[A-Z]/;
const CONSTANTIZES = words("constantize safe_constantize");
/** Deeper expressions would use up the stack. */
const MAX_CHAIN = 40;
/** A longer literal is data, whose elements nobody asks about. */
const MAX_ELEMENTS = 60;

function isTooDeep(node: Node): boolean {
  let inner: Node | null | undefined = node;
  for (let depth = 0; depth < MAX_CHAIN; depth++) {
    inner = isCall(inner)
      ? inner.receiver
      : is(inner, ["OrNode", "AndNode"])
        ? inner.left
        : inner.type === "IfNode"
          ? inner.subsequent
          : undefined;
    if (!inner) return false;
  }
  return true;
}

const mayFallThrough = (node: Node): boolean =>
  (node.type === "IfNode" && !(node.subsequent && node.statements)) ||
  (node.type === "UnlessNode" && !(node.elseClause && node.statements)) ||
  (node.type === "CaseNode" && !node.elseClause) ||
  (is(node, ["ElseNode", "WhenNode", "RescueNode"]) && !node.statements);

export class Expressions {
  readonly inference: Inference;
  readonly #results: Results;
  readonly parameters: Parameters;
  readonly #locals: Locals;
  readonly #variables: Variables;
  readonly #templates: Templates;
  readonly #names: SpelledNames;
  readonly #mailerParams: MailerParams;
  readonly #tests: TestRecords;

  constructor(members: Members, names: ComputedNames) {
    const inference = (this.inference = new Inference(members, names, (node) => this.#infer(node)));
    const records = new Records(members);
    const actions = new Actions(members, names);
    const results = (this.#results = new Results(inference, records, {
      selfAt: this.selfAt,
      ofVariable: (owner, name) => this.#variables.ofOwner(owner, name),
      ofSharedAccessor: (...given) => this.#variables.ofSharedAccessor(...given),
      ofVariableAt: (place, name) => this.#variables.of(place, name),
      ofBareCall: (call, name) => helpers.of(call, name),
    }));
    const helpers: Helpers = new Helpers(inference, records, results, actions);
    this.#templates = new Templates(inference, records, new Renders(members, names), actions);
    this.#names = new SpelledNames(inference, this.#templates, this.selfAt);
    const sites = new CallSites(inference, this.selfAt);
    this.#mailerParams = new MailerParams(inference, this.#templates, sites);
    this.parameters = new Parameters(inference, sites, new Forms(inference, results), helpers);
    this.#locals = new Locals(inference, this.parameters, results, (place, name) =>
      this.#templates.localOf(place, name),
    );
    this.#variables = new Variables(inference, this.#templates, results, this.#names, this.selfAt);
    this.#tests = new TestRecords(inference, records, results);
  }

  readonly ofReader = (receiver: Type, name: string): Type => this.#results.ofReader(receiver, name);
  readonly classOfFactory = (name: string): string | undefined => this.#tests.classOfFactory(name);

  readonly selfAt = (node: Node): Type => {
    const { hierarchy } = this.inference.members;
    const { self, doubts, isClassBody } = hierarchy.contexts.at(node);
    if (!self) return this.#componentOf(node);
    const scope =
      doubts.length === 1
        ? (doubts[0]!.type === "LambdaNode" ? doubts[0]! : doubts[0]!.parent!).parent?.parent
        : undefined;
    // A scope's body runs on the model's relation, which answers as the class does.
    if (doubts.length > 0 && !(isClassBody && isCall(scope, "scope"))) return UNKNOWN;
    const narrowed = this.inference.frameAt(node)?.self;
    return narrowed?.written === self ? narrowed.type : typeOfOwner(self, hierarchy);
  };

  /** A ViewComponent's template runs on the component in the file beside it. */
  #componentOf({ file }: Node): Type {
    const { corpus, definitions } = this.inference.members.hierarchy;
    const beside =
      /(?:^|\/)components\//.test(file.path) && file.language !== "ruby"
        ? file.path.replace(/\.[^/]*$/, ".rb")
        : undefined;
    const [component, other] =
      (beside && corpus.files.exists(beside) && corpus.files.source(beside)?.tree?.find(["ClassNode"])) || [];
    return component && !other ? instanceOf(definitions.nameOf(component)) : UNKNOWN;
  }

  #infer(node: Node): Type {
    const { of } = this.inference;
    const literal = LITERALS[node.type];
    if (literal) return literal;
    if (isTooDeep(node)) return UNKNOWN;
    switch (node.type) {
      case "SelfNode":
        return this.selfAt(node);
      case "ArrayNode":
      case "ArgumentsNode":
        return listOf(
          node.children.length > MAX_ELEMENTS ? UNKNOWN : unionOf(node.children, (each) => this.#element(each)),
        );
      case "HashNode":
      case "KeywordHashNode":
        return this.#hash(node);
      case "OrNode":
        return unionOf([node.left, node.right], (side) => (side === node.left ? truthyPartOf(of(side)) : of(side)));
      case "AndNode":
        return either(of(node.right), this.#falsyPartOf(node.left));
      case "LocalVariableReadNode":
        return this.#locals.of(node);
      case "ItLocalVariableReadNode":
        return this.parameters.yieldedTo(scopeOf(node) as Block, 0, 1);
      case "LocalVariableWriteNode":
      case "LocalVariableOrWriteNode":
        return this.#locals.after(node);
      case "InstanceVariableWriteNode":
        return typeOfKept(node.value, this.inference);
      case "InstanceVariableReadNode":
      case "InstanceVariableOrWriteNode":
        return this.#variables.of(node, node.name);
      case "CallOrWriteNode":
        return either(
          truthyPartOf(this.#results.ofReader(of(node.receiver!), node.readName)),
          typeOfKept(node.value, this.inference),
        );
      case "SuperNode":
      case "ForwardingSuperNode":
        return this.#results.ofSuper(node);
      case "YieldNode":
        return this.#results.ofYield(node);
      default:
        return this.#other(node);
    }
  }

  #other(node: Node): Type {
    if (is(node, CONSTANT_READS)) return this.#constant(node);
    const branches = branchesOf(node);
    if (branches) return either(unionOf(branches, this.inference.of), mayFallThrough(node) ? NIL : NOTHING);
    return node.type === "CallNode" ? this.#call(node) : UNKNOWN;
  }

  #falsyPartOf(node: Node): Type {
    const options = optionsOf(this.inference.of(node));
    return options ? either(...options.filter(isFalsy)) : either(NIL, FALSE);
  }

  #element(node: Node): Type {
    if (node.type !== "SplatNode") return typeOfKept(node, this.inference);
    return node.expression ? this.#results.spread(this.inference.of(node.expression)) : UNKNOWN;
  }

  #hash({ elements }: HashLiteral): Type {
    const pairs = elements.filter((pair) => pair.type === "AssocNode");
    if (pairs.length < elements.length || pairs.length > MAX_ELEMENTS) return ANY_HASH;
    // The values of a hash of options have nothing in common.
    const isOptions =
      pairs.length > 1 &&
      pairs.every(({ key }) => key.type === "SymbolNode") &&
      pairs.some(({ value }) => !LITERALS[value.type]);
    const values = isOptions ? UNKNOWN : unionOf(pairs, ({ value }) => typeOfKept(value, this.inference));
    const isUniform = (optionsOf(truthyPartOf(values))?.length ?? 0) <= 1;
    return hashOf(
      unionOf(pairs, ({ key }) => this.inference.of(key)),
      isUniform ? values : UNKNOWN,
    );
  }

  #constant(node: ConstantRead): Type {
    const name = this.inference.members.hierarchy.constants.resolveClass(node);
    return name ? this.#constantNamed(name, node) : UNKNOWN;
  }

  #constantNamed(name: string, node: Node): Type {
    const { definitions } = this.inference.members.hierarchy;
    const found = definitions.mayBeAssigned(lastSegment(name)) ? definitions.of(name) : [];
    const values = found.flatMap((each) => (is(each, CONSTANT_WRITES) && !buildsClass(each.value) ? [each.value] : []));
    // A script's constant may share its name with a class of the app.
    const meant = values.length < found.length ? values.filter(({ file }) => file === node.file) : values;
    if (meant.length > 0) return unionOf(meant, (value) => typeOfKept(value, this.inference));
    return OBJECT_CONSTANT.test(lastSegment(name)) && !definitions.exists(name) ? UNKNOWN : classOf(name, true);
  }

  #call(call: CallNode): Type {
    const local =
      isVariableCall(call) && call.file.path.includes("views/") ? this.#templates.localOf(call, call.name) : undefined;
    if (local) return local;
    const isOfTests = isTestFile(call.file.path) || constantName(call.receiver)?.startsWith("Factory");
    const given = isOfTests ? this.#tests.of(call) : undefined;
    return given ?? this.#mailerParams.of(call) ?? this.#lookedUp(call) ?? this.#results.ofCall(call);
  }

  /** A constant or an instance variable that a call finds by its name. */
  #lookedUp(call: CallNode): Type | undefined {
    const { constants } = this.inference.members.hierarchy;
    if (isCall(call, "instance_variable_get") && isOnSelf(call) && call.arguments) {
      const names = this.#names.of(argumentsOf(call)[0]!);
      return names && unionOf(names, (name) => this.#variables.of(call, name));
    }
    if (!call.receiver || !CONSTANTIZES.has(call.name)) return undefined;
    const names = this.#names.of(call.receiver) ?? this.#names.classesMatching(call.receiver);
    const found = names && unionOf(names, (name) => this.#constantNamed(constants.resolvePath(name, []), call));
    return found && (call.name === "safe_constantize" ? orNil(found) : found);
  }
}
