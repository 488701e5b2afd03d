import type { App } from "../project/app.js";
import type { Project } from "./project.js";
import type { Edit } from "../ruby/edits.js";
import type { NodeOf, NodeType, Span } from "../ruby/node.js";
import type { Place, SourceFile } from "../ruby/source-file.js";

export type OptionValue = boolean | number | string | readonly string[];
export type OptionValues = Readonly<Record<string, OptionValue>>;

/** An option's type is that of its default. */
export interface OptionSpec<Value extends OptionValue = OptionValue> {
  readonly default: Value;
  readonly description: string;
  readonly choices?: readonly string[];
}

export interface NewFile {
  /** Relative to the project's root. */
  readonly path: string;
  readonly text: string;
}

/** @internal One more place of a change, in any file of the project. */
export interface Part {
  readonly file: SourceFile;
  readonly at: Span;
  readonly message: string;
  readonly edits: readonly Edit[];
}

/** @internal When Rails dropped a form. */
export interface Removal {
  /** The old form, in a few words. */
  readonly what: string;
  /** The first version that takes the new form; undefined if all do. */
  readonly since?: string;
  /** The first version in which the old form warns, or else fails. Without it, the edit is a matter of style. */
  readonly warns?: string;
  readonly gone?: string;
  /** Set where it is Ruby that dropped it. */
  readonly ruby?: string;
}

export interface Finding {
  /** @internal In place of its codemod's. False for a matter of style. */
  readonly removal?: Removal | false;
  readonly at: Span;
  /** More places at which the same finding is shown. A suppression comment at any of them covers it whole. */
  readonly alsoAt?: readonly Span[];
  /** @internal The message for each of those. */
  readonly alsoSays?: readonly string[];
  readonly message: string;
  /** @internal Code whose meaning the edits change. Other edits that touch it wait for the next pass. */
  readonly alters?: readonly Span[];
  /** Applied together or not at all. */
  readonly edits?: readonly Edit[];
  readonly creates?: NewFile;
  /** @internal More places that change with it: all of them or none. */
  readonly parts?: readonly Part[];
  /** What stands in the way. With a reason, the finding is a `review`; without one, a `fix`. */
  readonly holdBack?: string | false | null;
}

export interface CodemodContext<Options extends OptionValues = OptionValues> {
  readonly file: SourceFile;
  readonly project: Project;
  /** @internal The fuller questions of the built-in codemods. */
  readonly app: App;
  readonly options: Options;
  readonly report: (finding: Finding) => void;
  /** `path:line` of a node, as the user sees paths. A terminal shows that line as the evidence of a `review`. */
  readonly locate: (place: Place) => string;
  /**
   * @internal The run's own command line with more arguments, quoted for a shell, for a reason that tells the user what
   * to run. From the library: "rails-codemod" and the arguments.
   */
  readonly commandWith: (...more: string[]) => string;
}

/** A handler for each type of Prism node that matters. Children are visited before their parent. */
export type Visitor = { readonly [Type in NodeType]?: (node: NodeOf<Type>) => void };

export interface Codemod<Options extends OptionValues = OptionValues> {
  /** Lower case, with dashes. */
  readonly name: string;
  readonly summary: string;
  /** What `explain` prints after the summary. */
  readonly explanation?: string;
  /** Shown once in the summary of a run in which it edits something. */
  readonly notice?: string;
  /** @internal What code in other repositories may do that its edits would break. Completes "code elsewhere may". */
  readonly riskFromOutside?: string;
  /** A codemod in a group runs only when it or its group is asked for. */
  readonly group?: string;
  /** A file without this text is never parsed for this codemod. The text has one character for each byte. */
  readonly mentions?: RegExp | ((text: string, options: Options) => boolean);
  /** The method names for which `CallNode` is visited; without it, every call is. */
  readonly callNames?: readonly string[];
  /** Whether it also rewrites the Ruby inside ERB, Haml and Slim. Default: true. */
  readonly templates?: boolean;
  /** The first Rails version that accepts what it writes. */
  readonly railsFrom?: string;
  /** @internal What `upgrade` knows of its findings. Without it, that command leaves the codemod out. */
  readonly removal?: Removal;
  /** @internal Whether it also rewrites the Ruby in fixtures and other YAML. */
  readonly inData?: boolean;
  /** The RuboCop rule whose comments and settings also hold for this codemod. */
  readonly rubocop?: string;
  /** Runs on the original text only, for a rewrite that would match its own result. */
  readonly once?: boolean;
  readonly options?: { readonly [Key in keyof Options]: OptionSpec<Options[Key]> };
  /** @internal Throws if an option names something that the app does not have. */
  checkOptions?(options: Options, app: App): void;
  visit(context: CodemodContext<Options>): Visitor;
}

export function defineCodemod<Options extends OptionValues = OptionValues>(codemod: Codemod<Options>): Codemod {
  return codemod as unknown as Codemod;
}
