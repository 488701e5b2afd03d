// Controllers, routes, views, mailers and jobs.
import {
  type CodemodContext,
  argumentsOf,
  insertAfter,
  insertBefore,
  isCall,
  literalName,
  replace,
  textOf,
} from "../../../src/api/index.js";
import {
  type AssocNode,
  type CallNode,
  HASHES,
  callTaking,
  is,
  optionPair,
  pairsOf,
} from "../../../src/toolkit/index.js";
import { constantRow, method, option } from "../forms.js";
import {
  type Receiver,
  anything,
  bare,
  classBelow,
  controller,
  request,
  response,
  surely,
  valueOf,
} from "../receivers.js";
import type { Row, Verdict } from "../row.js";
import { addingObject, markup } from "../safe-buffers.js";

const inRoutes: Receiver = (call) => (!call.receiver && /(?:^|\/)config\/routes\b/.test(call.file.path) ? "yes" : "no");
const job = classBelow(/^(?:ActiveJob::Base|ApplicationJob)$/);
const MEDIA_TYPE = /^[\w.+-]+\/[\w.+-]+$/;

/** `content_type` has the charset now, which a comparison with a bare type does not expect. */
function comparedWithType(call: CallNode): Verdict | undefined {
  const { parent } = call;
  const taker = isCall(parent, "==", "!=") ? parent : callTaking(call);
  const matcher = isCall(taker, "expect") && isCall(taker.parent) ? argumentsOf(taker.parent)[0] : undefined;
  const comparison = isCall(matcher, "eq", "eql")
    ? matcher
    : isCall(taker, "==", "!=", "assert_equal")
      ? taker
      : undefined;
  const others = comparison
    ? [comparison.receiver, ...argumentsOf(comparison)]
    : parent?.type === "CaseNode"
      ? parent.conditions.flatMap(({ children }) => children)
      : [];
  return others.some((other) => MEDIA_TYPE.test(literalName(other) ?? ""))
    ? { edits: [replace(call.messageLoc!, "media_type")] }
    : undefined;
}

function toOtherHost(call: CallNode, { app, file }: CodemodContext): Verdict | undefined {
  const [target] = argumentsOf(call);
  const isRefused =
    app.loadedDefaults(file).isAtLeast("7.0") ||
    app.nodesNamed("raise_on_open_redirects=").some((each) => isCall(each) && textOf(each.arguments!) === "true");
  if (!target || is(target, HASHES) || optionPair(call, "allow_other_host") || !isRefused) return undefined;
  const value = valueOf(target)!;
  const start = literalName(value.type === "InterpolatedStringNode" ? value.parts[0] : value) ?? "";
  const last = argumentsOf(call).at(-1)!;
  const edits = last.type === "HashNode" ? [] : [insertAfter(last, ", allow_other_host: true")];
  // The host has to be spelled out whole, or data could choose it.
  if (value.type === "StringNode" ? /^https?:\/\//.test(start) : /^https?:\/\/[^/]+\//.test(start)) return { edits };
  const isOutside =
    /^https?:\/\//.test(start) ||
    (isCall(value) &&
      /(?:^|_)(?:url|uri)$/.test(value.name) &&
      !!value.receiver &&
      !/url_helpers$|main_app$/.test(textOf(value.receiver)));
  return isOutside ? { edits, doubt: "allow another host only if no user can choose the address" } : undefined;
}

function spreadingOptions(call: CallNode, { app }: CodemodContext): Verdict | undefined {
  const last = argumentsOf(call).length > 1 ? argumentsOf(call).at(-1)! : undefined;
  if (!last || last.type === "KeywordHashNode" || app.inferType(last).is !== "hash") return undefined;
  if (last.type !== "HashNode" || last.elements.length === 0 || textOf(last).includes("\n"))
    return { edits: [insertBefore(last, "**")] };
  const [first, final] = [last.elements[0]!, last.elements.at(-1)!];
  return {
    edits: [replace({ start: last.start, end: first.start }, ""), replace({ start: final.end, end: last.end }, "")],
  };
}

/** `file:` looked among the views too, and is a path on the disk now. */
function renderingView({ key, value }: AssocNode, _: CallNode, { app }: CodemodContext): Verdict | undefined {
  const start = literalName(value.type === "InterpolatedStringNode" ? value.parts[0] : value) ?? "";
  const [, folder, name] = /^(\w[\w/]*)\/([^/]*)$/.exec(start) ?? [];
  const views = folder && !app.pathExists(folder) ? app.namesInFolder(`app/views/${folder}`) : [];
  if (key.type !== "SymbolNode" || !views.some((view) => view.startsWith(name!))) return undefined;
  const isPlain = value.type === "StringNode" && /^\w+$/.test(name!);
  return {
    edits: [replace(key.contentLoc, "template")],
    doubt: isPlain
      ? undefined
      : "a template's name takes no extension or locale; give `formats:` or `locale:` for those",
  };
}

const VOID_TAGS = "area base br col embed hr img input link meta source track wbr";

export const WEB: readonly Row[] = [
  method({
    warns: "5.2",
    gone: "6.0",
    place: "controller",
    on: controller,
    names: "fragment_cache_key",
    old: 'fragment_cache_key("a")',
    decide: "`combined_fragment_cache_key` gives a list of parts, not a string",
  }),
  method({
    warns: "5.2",
    gone: "6.0",
    place: "view",
    on: bare,
    names: "image_alt",
    old: 'image_alt("a.png")',
    decide: "write the text of `alt` out",
  }),
  method({
    warns: "6.0",
    gone: "6.1",
    place: "controller",
    on: surely(classBelow(/^ActionController::|Controller$/)),
    names: "force_ssl",
    old: "self.class.force_ssl",
    decide: "set `config.force_ssl`, which covers every request",
  }),
  option({
    warns: "6.0",
    gone: "6.1",
    place: "controller",
    on: bare,
    names: "render render_to_string",
    key: "file",
    rewrite: renderingView,
    old: 'render file: "posts/show"',
    becomes: 'render template: "posts/show"',
    holds: 'response.body == "a post"',
  }),
  method({
    warns: "6.1",
    gone: "6.1",
    on: bare,
    names: "add_template_helper",
    to: "helper",
    old: "class Notifier < ActionMailer::Base\n  add_template_helper(Comparable)\nend",
    becomes: "class Notifier < ActionMailer::Base\n  helper(Comparable)\nend",
    holds: "Notifier._helpers.include?(Comparable)",
  }),
  constantRow({
    since: "6.0",
    warns: "6.0",
    gone: "6.1",
    name: "ActionDispatch::Http::ParameterFilter",
    to: "ActiveSupport::ParameterFilter",
    old: "ActionDispatch::Http::ParameterFilter.new([:a]).filter(a: 1)",
    becomes: "ActiveSupport::ParameterFilter.new([:a]).filter(a: 1)",
    holds: 'it == { a: "[FILTERED]" }',
  }),
  method({
    warns: "6.0",
    gone: "6.1",
    place: "test",
    on: response,
    names: "content_type",
    rewrite: comparedWithType,
    old: 'get("/")\nresponse.content_type == "text/plain"',
    becomes: 'get("/")\nresponse.media_type == "text/plain"',
    holds: "it",
  }),
  constantRow({
    warns: "6.0",
    gone: "7.0",
    name: "ActionMailer::DeliveryJob ActionMailer::Parameterized::DeliveryJob",
    old: "ActionMailer::DeliveryJob",
    decide: "use `ActionMailer::MailDeliveryJob`, whose arguments differ, and let the queued jobs run first",
  }),
  method({
    warns: "7.0",
    place: "controller",
    on: controller,
    names: "redirect_to",
    rewrite: toOtherHost,
    old: 'redirect_to "https://other.example/"',
    becomes: 'redirect_to "https://other.example/", allow_other_host: true',
    holds: 'response.location == "https://other.example/"',
  }),
  method({
    warns: "7.0",
    gone: "7.1",
    place: "controller",
    on: request,
    names: "content_type",
    rewrite: comparedWithType,
    old: 'request.content_type == "text/csv"',
    becomes: 'request.media_type == "text/csv"',
    holds: "it",
  }),
  {
    ...method({
      what: "an object added to markup",
      warns: "7.0",
      gone: "7.1",
      place: "view",
      on: markup,
      names: "+ << concat",
      rewrite: addingObject,
      old: 'content_tag(:b, "a") + Post.first',
      becomes: 'content_tag(:b, "a") + Post.first.to_s',
      holds: 'it.start_with?("<b>a</b>#&lt;Post")',
    }),
    words: ["html_safe", "link_to", "mail_to", "button_to", "safe_join", "raw", "tag"],
  },
  method({
    warns: "7.1",
    gone: "7.2",
    on: (call) => (call.receiver && /permissions_policy/.test(call.file.raw) ? "yes" : "no"),
    names: "speaker vibrate vr",
    old: "Rails.application.config.permissions_policy { |policy| policy.vr :none }",
    decide: "browsers have dropped this directive; delete it",
  }),
  constantRow({
    warns: "7.1",
    gone: "7.2",
    name: "ActionDispatch::IllegalStateError AbstractController::Helpers::MissingHelperError ActiveRecord::ActiveJobRequiredError",
    old: "ActionDispatch::IllegalStateError",
    decide: "Rails no longer raises it; drop what handles it",
  }),
  option({
    since: "7.1",
    warns: "7.1",
    gone: "7.2",
    place: "job",
    on: anything,
    names: "retry_on",
    key: "wait",
    rewrite: ({ value }) =>
      literalName(value) === "exponentially_longer" ? { edits: [replace(value, ":polynomially_longer")] } : undefined,
    old: "retry_on StandardError, wait: :exponentially_longer",
    becomes: "retry_on StandardError, wait: :polynomially_longer",
    holds: "FailingJob.perform_now && FailingJob.queue_adapter.enqueued_jobs.size == 1",
  }),
  option({
    warns: "7.1",
    gone: "7.2",
    place: "test",
    on: bare,
    names: "assert_enqueued_email_with",
    key: "args",
    rewrite: ({ value }) => (value.type === "HashNode" ? {} : undefined),
    old: "assert_enqueued_email_with Notifier, :hello, args: { a: 1 }",
    decide: "give the mailer's parameters as `params:`, and a hash that is an argument in a list",
  }),
  option({
    warns: "7.2",
    gone: "8.0",
    place: "view",
    on: bare,
    names: "form_with",
    key: "model",
    rewrite: ({ value }) => (value.type === "NilNode" ? { edits: [replace(value, "false")] } : undefined),
    old: 'form_with(model: nil, url: "/a")',
    becomes: 'form_with(model: false, url: "/a")',
    holds: "it.include?('action=\"/a\"')",
  }),
  method({
    word: "tag",
    warns: "7.2",
    gone: "8.0",
    place: "view",
    on: ({ receiver }) => (isCall(receiver, "tag") && !receiver.receiver ? "yes" : "no"),
    names: VOID_TAGS,
    rewrite: (call) => (argumentsOf(call).some((each) => /String/.test(each.type)) ? {} : undefined),
    old: 'tag.br("text")',
    decide: "this element has no content; put the text beside it",
  }),
  method({
    since: "8.0",
    warns: "8.0",
    gone: "8.1",
    place: "job",
    on: job,
    names: "enqueue_after_transaction_commit=",
    rewrite(call) {
      const [value] = argumentsOf(call);
      const to = { always: "true", never: "false" }[literalName(value) ?? ""];
      if (to) return { edits: [replace(value!, to)] };
      return literalName(value) === "default"
        ? { doubt: "it was left to the queue's adapter; choose `true` or `false`" }
        : undefined;
    },
    old: "self.enqueue_after_transaction_commit = :never",
    becomes: "self.enqueue_after_transaction_commit = false",
    holds: "Post.transaction { FailingJob.perform_later && FailingJob.queue_adapter.enqueued_jobs.size == 1 }",
  }),
  method({
    warns: "8.0",
    gone: "8.1",
    place: "routes",
    on: inRoutes,
    names: "get post put patch delete match",
    rewrite: (call) =>
      argumentsOf(call).filter((each) => literalName(each) !== undefined).length > 1 ||
      (literalName(argumentsOf(call)[0]) !== undefined &&
        pairsOf(argumentsOf(call)[1]).some(({ key }) => key.type === "StringNode"))
        ? {}
        : undefined,
    old: 'get "a", "b", to: "pages#show"',
    decide: "draw one route for each path",
  }),
  method({
    warns: "8.1",
    place: "routes",
    on: inRoutes,
    names: "resources resource namespace scope get post put patch delete match mount",
    rewrite: spreadingOptions,
    old: "options = { only: :index }\nresources :notes, options",
    becomes: "options = { only: :index }\nresources :notes, **options",
    holds: 'Rails.application.routes.url_helpers.notes_path == "/notes"',
  }),
  constantRow({
    warns: "8.1",
    name: "ActionText::TrixAttachment ActionText::Attachments::TrixConversion",
    old: "ActionText::TrixAttachment",
    decide: "use the editor's own conversion",
  }),
];
