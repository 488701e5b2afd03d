// The project's files that hold no Ruby, and may still name a column or a method.
import type { SourceFile } from "../ruby/source-file.js";
import { isDefined } from "../support/collections.js";
import { walk } from "./walk.js";
import type { Workspace } from "./workspace.js";

const TEXT =
  /\.(?:ya?ml|json|[cm]?[jt]sx?|es6|coffee|vue|svelte|sql|graphql|gql|feature|liquid|hbs|handlebars|mustache|ejs|jst|eco|hamlc|html?|csv)$/;
/** What a build or a package manager wrote, and recorded responses. */
const MADE_BY_TOOLS =
  /\.min\.\w+$|(?:^|\/)(?:public\/(?:assets|packs\S*?|vite\S*?)|assets\/builds|bower_components|coverage|\w*cassettes)\/|(?:^|\/)(?:package(?:-lock)?\.json|pnpm-lock\.yaml)$/;

export function otherTexts(workspace: Workspace): SourceFile[] {
  const { root, site, reportUnreadable } = workspace;
  const isText = (file: string): boolean => TEXT.test(file) && !MADE_BY_TOOLS.test(file);
  const found = walk(root, root, reportUnreadable, {
    ignores: site.ignores,
    languageOf: (file) => (isText(file) ? "erb" : undefined),
  });
  const own = [...found].filter(([, { mayRewrite }]) => mayRewrite()).map(([file]) => file);
  return own.sort().map(workspace.text).filter(isDefined);
}
