// The record behind a form builder.
import type { CallNode, Node } from "../../ruby/node.js";
import { HASHES, argumentsOf, literalName, optionOf } from "../../ruby/syntax.js";
import { is } from "../../ruby/traversal.js";
import type { Inference } from "./inference.js";
import type { Results } from "./results.js";
import { type Type, UNKNOWN, mapOptions, truthyPartOf } from "./type.js";

/** Apps wrap Rails' helpers under names such as `labelled_form_for`, with the same arguments. */
const STARTS_FORM = /^(?:\w+_)?form_(?:for|with)$/;
const NESTS_FORM = /^(?:\w+_)?fields_for$/;

export class Forms {
  constructor(
    readonly inference: Inference,
    readonly results: Results,
  ) {}

  /** Undefined if the call is no form helper. */
  yieldedBy(call: CallNode): Type | undefined {
    const isNested = NESTS_FORM.test(call.name);
    if (!isNested && (!STARTS_FORM.test(call.name) || call.receiver)) return undefined;
    const [first, second] = argumentsOf(call).filter((argument) => !is(argument, HASHES));
    if (call.name.endsWith("form_with")) return this.#formOf(optionOf(call, "model"));
    const name = literalName(first);
    if (name === undefined || second) return this.#formOf(name === undefined && !isNested ? first : (second ?? first));
    const outer = call.receiver ? truthyPartOf(this.inference.of(call.receiver)) : UNKNOWN;
    const record = mapOptions(outer, (form) =>
      form.is === "form" ? this.#recordIn(this.results.ofReader(form.record, name)) : UNKNOWN,
    );
    return { is: "form", record };
  }

  /** `[:admin, @order]` is a form for its last element. */
  #formOf(model: Node | undefined): Type {
    const subject = model?.type === "ArrayNode" ? model.elements.at(-1) : model;
    return { is: "form", record: subject ? this.#recordIn(this.inference.of(subject)) : UNKNOWN };
  }

  /** For a collection there is one builder for each record. A string or symbol only names the fields. */
  #recordIn(type: Type): Type {
    const { definitions } = this.inference.members.hierarchy;
    return mapOptions(truthyPartOf(type), (option) => {
      if (option.is === "relation") return this.results.spread(option);
      return option.is === "instance" && definitions.exists(option.name) && option.name !== "String" ? option : UNKNOWN;
    });
  }
}
