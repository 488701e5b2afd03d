import type { ParseFailure } from "../ruby/prism/indexer.js";
import { SourceFile } from "../ruby/source-file.js";

/** Ruby that is searched as text and never parsed, so that it can hold a finding back but defines nothing. */
export class TextFile extends SourceFile {
  override get tree(): undefined {
    return undefined;
  }

  override get failure(): ParseFailure {
    return { failure: "it belongs to another app" };
  }
}
