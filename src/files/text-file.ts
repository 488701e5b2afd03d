import type { KeptAsText } from "../project/search/corpus.js";
import type { ParseFailure } from "../ruby/prism/indexer.js";
import { SourceFile } from "../ruby/source-file.js";
import { once } from "../support/collections.js";

/** Ruby that is searched as text, so that it can hold a finding back but defines nothing. */
export class TextFile extends SourceFile implements KeptAsText {
  readonly asCode = once((): SourceFile => new SourceFile(this.path, this.raw, this.language));

  override get tree(): undefined {
    return undefined;
  }

  override get failure(): ParseFailure {
    return { failure: "it belongs to another app" };
  }
}
