// The methods of Rails and other gems that read a traced object, and where some of them hand it on to.
import type { CallNode } from "../../ruby/node.js";
import { constantName, isCall, isOnSelf, literalName, optionOf } from "../../ruby/syntax.js";
import { isTestFile } from "../layout.js";
import type { Passing } from "./core-arguments.js";
import {
  CHANGING_ASSERTIONS,
  CONDITION_OPTIONS,
  READERS,
  type Readers,
  SERIALIZER_OPTIONS,
  SERIALIZES,
} from "./outside-methods.js";
import { UNDER_ANY_KEY, isValueStep, keyOf } from "./paths.js";
import type { StorageSteps } from "./storage-steps.js";
import { type Outcome, type Trace, guessed, leaves, lost, moved } from "./trace.js";

const RENDERS = /^(?:render|render_to_string|partial!)$/;
/** The options of `render` whose value is sent as text. */
const RENDERED_AS_TEXT =
  /^(?:json|xml|plain|text|html|js|body|inline|status|formats?|layout|partial|template|content_type)$/;

/** Each step is undefined for a call of another kind. */
export class ReadingSteps {
  constructor(readonly storage: StorageSteps) {}

  /** `to_json(only: X)` and `render json: record, only: X`. */
  serialized(passing: Passing, trace: Trace): Outcome | undefined {
    const { call, name } = passing;
    if (!SERIALIZES.has(name) || !SERIALIZER_OPTIONS.has(keyOf(trace.path[0]) ?? "")) return undefined;
    const options = guessed(trace, "that is the class of what is serialized", call);
    const overrides = ["as_json", "serializable_hash"].flatMap(this.storage.targets.methodsNamed);
    const outside = name === "render" ? this.rendered(passing, trace) : this.read(passing, trace);
    return (
      outside && [
        ...outside,
        ...overrides.flatMap((method) => this.storage.intoParameters(method, call, [call], call, options)),
      ]
    );
  }

  /** The options of `render` are Rails' to change. The values in them become a template's locals. */
  rendered({ call, name, given, argument }: Passing, trace: Trace): Outcome | undefined {
    if (name === "result_with_hash") return lost(trace, "rendered by a template that cannot be told", call);
    if (!RENDERS.test(name) || this.storage.targets.isOnGem(call)) return undefined;
    const path = keyOf(trace.path[0]) === "locals" ? trace.path.slice(1) : trace.path;
    const key = keyOf(path[0]);
    if (path.length === 0) return trace.kind === "hash" ? undefined : [];
    // Outside a controller, all of `render "row", json: x` are locals.
    const isOption = path === trace.path && (argument === given[0] || /controller/.test(call.file.path));
    if (isOption && key === "collection" && path.length === 1) return [];
    const isUnnamed = key === undefined || (isOption && (key === "collection" || key === "object"));
    if (isUnnamed) return lost(trace, "rendered under a name that cannot be told", call);
    if (isOption && RENDERED_AS_TEXT.test(key)) return [];
    if (optionOf(call, "inline")) return lost(trace, "rendered by an inline template", call);
    const { named } = this.storage.routes;
    return [
      ...this.storage.along(named.fromTemplateLocal(key), moved(trace, call, path.slice(1))),
      ...this.storage.along(named.toLocalAssigns(key, call), moved(trace, call, path)),
    ];
  }

  read(passing: Passing, trace: Trace): Outcome | undefined {
    const isTagList = passing.name === "sanitize" && trace.path.length === 1 && keyOf(trace.path[0]) === "tags";
    if (isTagList)
      return leaves(trace, "given to `sanitize` as tags, which rails-html-sanitizer 1.6.1 deletes from,", passing.call);
    const isRead = READERS.some((readers) => this.#reads(readers, passing, trace));
    if (!isRead || this.#isExceptionToReading(passing, trace)) return undefined;
    const { call, name, given, argument } = passing;
    if (name === "validates") return this.#toValidator(call, trace);
    if (name === "update_columns")
      return this.#keptUncast(keyOf(trace.path[0]), moved(trace, call, trace.path.slice(1)));
    if (name === "update_column" && argument === given[1]) return this.#keptUncast(literalName(given[0]), trace);
    if (name === "redirect_to") return this.storage.backByName(trace);
    const isFallback = /^(?:t|translate)!?$/.test(name) && keyOf(trace.path[0]) === "default" && trace.kind === "hash";
    return isFallback ? [moved(guessed(trace, "the translation is missing", call), call, trace.path.slice(1))] : [];
  }

  #reads({ names, on, changesHashes, isForTests }: Readers, { call, name }: Passing, { kind }: Trace): boolean {
    if (!names.test(name) || (changesHashes && kind === "hash")) return false;
    if (isForTests && (!isTestFile(call.file.path) || this.storage.routes.named.isOwnMatcher(name))) return false;
    if (on === "self") return isOnSelf(call) || isCall(call.receiver, "helpers", "h", "url_helpers", "main_app");
    if (on === "no gem") return !this.storage.targets.isOnGem(call);
    return on === "any" || on.has(constantName(call.receiver) ?? "");
  }

  #isExceptionToReading({ call, name, given, argument }: Passing, { kind, path }: Trace): boolean {
    const key = keyOf(path[0]) ?? "";
    if (path.length === 1 && kind === "array" && CONDITION_OPTIONS.has(key) && isOnSelf(call)) return true;
    if (kind !== "hash" || path.length > 0) return false;
    // Before Rails 7, `enum` takes its options out of the hash of definitions.
    return CHANGING_ASSERTIONS.test(name) || (name === "enum" && argument === given[0]);
  }

  /** Older versions of Rails leave the very object in the record after `update_columns`. */
  #keptUncast(column: string | undefined, trace: Trace): Outcome {
    return column === undefined ? [] : this.storage.along(this.storage.routes.named.toChangesOf(column), trace);
  }

  /** `validates :a, mine: { b: X }` gives MineValidator the option `b`, and `mine: X` the option `in` or `with`. */
  #toValidator(call: CallNode, trace: Trace): Outcome {
    const key = keyOf(trace.path[0]);
    const inner = trace.path.slice(1);
    if (key === undefined || (inner.length === 0 && trace.kind === "hash")) return [];
    const path = isValueStep(inner[0]) ? inner : [UNDER_ANY_KEY, ...inner];
    return this.storage.along(this.storage.routes.named.toValidatorOptions(key), moved(trace, call, path));
  }
}
