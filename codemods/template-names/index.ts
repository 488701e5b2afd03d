import path from "node:path/posix";
import {
  type CodemodContext,
  type Edit,
  type NodeOf,
  argumentsOf,
  closest,
  defineCodemod,
  insertAfter,
  insertBefore,
  isCall,
  literalName,
  replace,
} from "../../src/api/index.js";
import {
  type App,
  type CallNode,
  HASHES,
  is,
  isTestFile,
  isView,
  optionPair,
  pairsOf,
} from "../../src/toolkit/index.js";

const FORMATS = "html|js|text|json|xml|csv|atom|rss|pdf|ics|svg|css|turbo_stream|api";
const HANDLERS = "erb|haml|slim|builder|jbuilder|rabl|rsb|prawn|axlsx";
const DOTTED = new RegExp(`^(.*?[^./])(?:\\.(${FORMATS}))?(?:\\.(${HANDLERS}))?$`);
const ROLES = ["partial", "template", "action", "layout"];

interface Named {
  readonly call: CallNode;
  readonly literal: NodeOf<"StringNode">;
  /** The option that has it; undefined for the first argument. */
  readonly role: string | undefined;
  readonly stem: string;
  readonly format: string | undefined;
  readonly handler: string | undefined;
}

function namesIn(call: CallNode): Named[] {
  const given = [
    [undefined, argumentsOf(call)[0]] as const,
    ...ROLES.map((role) => [role, optionPair(call, role)?.value] as const),
  ];
  return given.flatMap(([role, literal]) => {
    const [, stem, format, handler] = (literal?.type === "StringNode" && DOTTED.exec(literal.unescaped)) || [];
    return literal?.type === "StringNode" && stem && (format ?? handler)
      ? { call, literal, role, stem, format, handler }
      : [];
  });
}

/** A template's `render` takes its first argument for a partial, and the hash after it for the locals. */
const isInTemplate = ({ file }: CallNode): boolean => isView(file.path) || /(?:^|\/)helpers\//.test(file.path);
const isPartial = ({ call, role }: Named): boolean =>
  role === "partial" || (isInTemplate(call) && (!role || role === "layout"));

/** The extensions of the templates that have this name. */
function variantsOf(named: Named, app: App): string[][] {
  const { call, stem, role } = named;
  const own =
    /(?:^|\/)(?:views|controllers|mailers)\/(.*?)(?:\/[^/]+\.\w+\.\w+|_controller\.rb|\.rb|\/[^/]+)$/.exec(
      call.file.path,
    )?.[1] ?? "";
  const folder = stem.includes("/") ? path.dirname(stem) : role === "layout" && !isPartial(named) ? "layouts" : own;
  const roots = new Set(["app/views", call.file.path.replace(/((?:^|\/)app\/).*$/, "$1views")]);
  const start = `${isPartial(named) ? "_" : ""}${path.basename(stem)}.`;
  const files = [...roots].flatMap((root) => app.namesInFolder(path.join(root, folder)));
  return files.filter((name) => name.startsWith(start)).map((name) => name.slice(start.length).split("."));
}

/** The format that is being rendered at a call, where the code shows it. */
function formatAt(call: CallNode): string | undefined {
  for (let block = closest(call, ["BlockNode"]); block; block = closest(block, ["BlockNode"]))
    if (isCall(block.parent) && block.parent.receiver && new RegExp(`^(?:${FORMATS})$`).test(block.parent.name))
      return block.parent.name;
  return new RegExp(`\\.(${FORMATS})(?:\\+\\w+)?\\.\\w+(?:_spec\\.rb)?$`).exec(call.file.path)?.[1];
}

/** The options that choose the same file as the extensions did. */
function optionsFor(named: Named, variants: readonly string[][]): string[] {
  const { call, format, handler } = named;
  const current = formatAt(call);
  const isOnlyHtml = format === "html" && variants.every((each) => each.includes("html"));
  const needsFormat = format && format !== current && !(isOnlyHtml && !current) && !optionPair(call, "formats");
  const rivals = variants.filter((each) => !format || each.includes(format));
  const needsHandler = handler && new Set(rivals.map((each) => each.at(-1))).size > 1 && !optionPair(call, "handlers");
  return [...(needsFormat ? [`formats: [:${format}]`] : []), ...(needsHandler ? [`handlers: [:${handler}]`] : [])];
}

function adding({ call, literal, role }: Named, options: readonly string[]): Edit[] | undefined {
  const text = options.map((option) => `, ${option}`).join("");
  const [, locals, more] = argumentsOf(call);
  if (options.length === 0) return [];
  if (role) return [insertAfter(literal, text)];
  if (!isInTemplate(call))
    return !locals || locals.type === "KeywordHashNode" ? [insertAfter(literal, text)] : undefined;
  if (more || call.block) return undefined;
  const hasBraces = locals?.type !== "KeywordHashNode";
  const wrapped = locals
    ? [insertBefore(locals, hasBraces ? "locals: " : "locals: { "), insertAfter(locals, hasBraces ? "" : " }")]
    : [];
  return [insertBefore(literal, "partial: "), insertAfter(literal, text), ...wrapped];
}

function judge(named: Named, { app, locate, report }: CodemodContext): void {
  const { call, literal, stem, format, handler } = named;
  const variants = variantsOf(named, app);
  const exists = variants.some((each) =>
    [format, handler].every((extension) => !extension || each.includes(extension)),
  );
  const added = adding(named, optionsFor(named, variants));
  const doubt = (): string | undefined => {
    if (!exists) return `no such template is seen from ${locate(call)}, so the format that it needs is not known`;
    return added ? undefined : `the call at ${locate(call)} has to be given \`formats:\` by hand`;
  };
  report({
    at: call,
    message: "a template's name with an extension is not found from Rails 7.0",
    edits: added ? [replace(literal.contentLoc, stem), ...added] : [],
    holdBack: doubt(),
  });
}

export default defineCodemod({
  name: "template-names",
  summary: "Name a template without its extensions",
  group: "rails-upgrade",
  removal: { what: "a template's name with an extension", warns: "6.1", gone: "7.0" },
  mentions: new RegExp(`\\.(?:${FORMATS}|${HANDLERS})["']`),
  callNames: ["render", "render_to_string"],
  visit: (context) => ({
    CallNode(call) {
      const [first] = argumentsOf(call);
      const isOther =
        is(first, HASHES) && pairsOf(first).some(({ key }) => /^(?:pdf|xlsx|file)$/.test(literalName(key) ?? ""));
      const isRails =
        !call.receiver ||
        /(?:Controller|\brenderer|\bcontroller|\bview|\bhelpers|\bh)(?:\.new)?$/.test(call.file.text(call.receiver));
      const isOwn =
        !call.receiver &&
        !isTestFile(call.file.path) &&
        context.app.targetsOf(call).isCertain &&
        !/controllers\//.test(call.file.path);
      if (isRails && !isOther && !isOwn) for (const named of namesIn(call)) judge(named, context);
    },
  }),
});
