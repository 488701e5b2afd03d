// What the readers of Haml and Slim find: the lines of a template, and where they hold Ruby.
import type { Span } from "../node.js";

export type Role =
  /** After `-`. The lines nested below it are its block. */
  | "control"
  /** After `=`. It may have a block too. */
  | "output"
  /** In `#{}` or `<%= %>`. */
  | "printed"
  /** In a Ruby filter or `<% %>`, where blocks have their own `end`. */
  | "statements"
  /** The values of attributes, as a list. */
  | "values"
  /** A Slim attribute's value, which ends at the first space outside brackets. */
  | "bare";

/** A stretch of Ruby. */
export interface Site extends Span {
  readonly role: Role;
}

/** Template syntax in the middle of a site, such as the `|` that continues a line, and what Ruby gets in its place. */
export interface Joint extends Span {
  readonly text: string;
}

/** A line, with those that continue it and the text or code that it owns. */
export interface Entry extends Span {
  readonly indentation: number;
  readonly sites: Site[];
  /** Where the lines of a filter or a text block start. */
  readonly bodyStart: number | undefined;
}

/** Every list is in the order of the text. */
export interface Outline {
  readonly entries: readonly Entry[];
  readonly joints: readonly Joint[];
  readonly comments: readonly Span[];
}

export class TemplateError extends Error {
  constructor(
    message: string,
    readonly offset: number,
  ) {
    super(message);
  }
}
