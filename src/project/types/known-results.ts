// What the methods of Ruby's and Rails' own classes give. A result that depends on the arguments is left out.
import { tableOf, words } from "../../support/collections.js";
import type { Column } from "../schema/tables.js";
import { BOOLEAN, INTEGER, STRING, type Type, UNKNOWN, either, hashOf, instanceOf, listOf, orNil } from "./type.js";

type Row = readonly [names: string, gives: Type];
type Results = ReadonlyMap<string, Type>;

export const SYMBOL = instanceOf("Symbol");
export const FLOAT = instanceOf("Float");
export const DATE = instanceOf("Date");
export const ZONED_TIME = instanceOf("ActiveSupport::TimeWithZone");
export const TIME = either(instanceOf("Time"), ZONED_TIME);
export const ANY_LIST = listOf(UNKNOWN);
export const ANY_HASH = hashOf(UNKNOWN, UNKNOWN);
const STRINGS = listOf(STRING);
const DURATION = instanceOf("ActiveSupport::Duration");
const PATHNAME = instanceOf("Pathname");
const PARAMETERS = instanceOf("ActionController::Parameters");
const ERRORS = instanceOf("ActiveModel::Errors");

/** Ruby relies on these to give what their names say, whatever the receiver. */
export const ON_ANY_OBJECT = tableOf<Type>([
  ["to_s to_str inspect to_json to_yaml", STRING],
  ["to_i object_id", INTEGER],
  ["to_f", FLOAT],
  ["to_sym", SYMBOL],
  ["to_date", DATE],
  ["! nil? blank? present? is_a? kind_of? respond_to?", BOOLEAN],
]);

const ON_TIME: readonly Row[] = [
  ["strftime iso8601 xmlschema rfc2822 httpdate to_fs to_formatted_s", STRING],
  ["year month day mday wday yday hour min sec", INTEGER],
  ["in_time_zone", ZONED_TIME],
  ["to_time utc getutc localtime", TIME],
];
const DAYS = `next_day prev_day next_week prev_week next_month prev_month next_year prev_year yesterday tomorrow advance change
  beginning_of_week end_of_week beginning_of_month end_of_month beginning_of_year end_of_year`;
const ON_CLOCK = tableOf<Type>([...ON_TIME, [`${DAYS} beginning_of_day end_of_day midnight ago since`, TIME]]);
const DURATIONS: Row = [
  "second seconds minute minutes hour hours day days week weeks month months year years",
  DURATION,
];

const ON_INSTANCES: Readonly<Record<string, Results>> = {
  String: tableOf<Type>([
    [
      `+ * % strip lstrip rstrip chomp chop squish squeeze downcase upcase capitalize swapcase reverse tr delete delete_prefix
       delete_suffix sub ljust rjust center encode force_encoding scrub humanize titleize underscore camelize classify demodulize
       dasherize parameterize pluralize singularize tableize truncate html_safe remove first last <<`,
      STRING,
    ],
    ["[] slice", orNil(STRING)],
    ["size length bytesize", INTEGER],
    ["match", orNil(instanceOf("MatchData"))],
  ]),
  Symbol: tableOf<Type>([["name", STRING]]),
  Integer: tableOf<Type>([DURATIONS, ["abs succ pred", INTEGER]]),
  Regexp: tableOf<Type>([
    ["match", orNil(instanceOf("MatchData"))],
    ["source", STRING],
  ]),
  MatchData: tableOf<Type>([["pre_match post_match", STRING]]),
  Date: tableOf<Type>([...ON_TIME, [DAYS, DATE], ["beginning_of_day end_of_day midnight", TIME]]),
  Time: ON_CLOCK,
  "ActiveSupport::TimeWithZone": ON_CLOCK,
  "ActiveSupport::TimeZone": tableOf<Type>([
    ["now at local iso8601", ZONED_TIME],
    ["parse strptime", orNil(ZONED_TIME)],
    ["today yesterday tomorrow", DATE],
    ["name", STRING],
  ]),
  "ActiveSupport::Duration": tableOf<Type>([["ago from_now", TIME]]),
  Pathname: tableOf<Type>([
    ["join + / parent dirname basename expand_path realpath relative_path_from", PATHNAME],
    ["read extname", STRING],
  ]),
  "ActionController::Parameters": tableOf<Type>([
    ["permit permit! slice except merge", PARAMETERS],
    ["to_h to_unsafe_h to_unsafe_hash", ANY_HASH],
  ]),
  "ActionDispatch::Request": tableOf<Type>([
    ["path fullpath url original_url host host_with_port protocol remote_ip request_method", STRING],
  ]),
  "ActiveModel::Errors": tableOf<Type>([["full_messages full_messages_for", STRINGS]]),
  "URI::Generic": tableOf<Type>([["host path scheme query fragment user password", orNil(STRING)]]),
  Exception: tableOf<Type>([
    ["message", STRING],
    ["backtrace", orNil(STRINGS)],
  ]),
};

const ON_CLASSES: Readonly<Record<string, Results>> = {
  Time: tableOf<Type>([
    ["now current at parse strptime utc local gm mktime iso8601", TIME],
    ["zone", instanceOf("ActiveSupport::TimeZone")],
  ]),
  Date: tableOf<Type>([["today current yesterday tomorrow parse civil strptime iso8601 commercial", DATE]]),
  DateTime: tableOf<Type>([["now current parse strptime iso8601 civil", instanceOf("DateTime")]]),
  File: tableOf<Type>([["join basename dirname extname expand_path read binread", STRING]]),
  Dir: tableOf<Type>([
    ["[] entries children", STRINGS],
    ["pwd", STRING],
  ]),
  URI: tableOf<Type>([["parse join", instanceOf("URI::Generic")]]),
  Regexp: tableOf<Type>([
    ["escape quote", STRING],
    ["union", instanceOf("Regexp")],
  ]),
  SecureRandom: tableOf<Type>([["hex uuid base64 urlsafe_base64 alphanumeric", STRING]]),
  Rails: tableOf<Type>([
    ["root public_path", PATHNAME],
    ["env", STRING],
  ]),
};

export const resultOnInstance = (className: string, method: string): Type | undefined =>
  Object.hasOwn(ON_INSTANCES, className) ? ON_INSTANCES[className]!.get(method) : undefined;
export const resultOnClass = (className: string, method: string): Type | undefined =>
  Object.hasOwn(ON_CLASSES, className) ? ON_CLASSES[className]!.get(method) : undefined;

export const WHERE_CHAIN = "ActiveRecord::QueryMethods::WhereChain";
export const JBUILDER = "JbuilderTemplate";
export const SEARCH = "Ransack::Search";
/** The methods by which a wrapper gives the query that it was made from. */
export const UNWRAPS: ReadonlyMap<string, ReadonlySet<string>> = new Map([
  [WHERE_CHAIN, words("not missing associated")],
  [SEARCH, words("result")],
]);

/** Without a block, these give a list of strings. */
export const SPLITS_STRING = words("split chars lines");

export const ON_RECORDS = tableOf<Type>([
  ["errors", ERRORS],
  ["attributes changes saved_changes previous_changes", hashOf(STRING, UNKNOWN)],
]);

/** What controllers and templates have, and Kernel's conversions. */
export const IN_REQUESTS = tableOf<Type>([
  ["params", PARAMETERS],
  ["request", instanceOf("ActionDispatch::Request")],
  ["response", instanceOf("ActionDispatch::Response")],
  ["flash", instanceOf("ActionDispatch::Flash::FlashHash")],
  ["controller_name action_name", STRING],
]);
export const IN_KERNEL = tableOf<Type>([
  ["String sprintf", STRING],
  ["URI", instanceOf("URI::Generic")],
  ["Pathname", PATHNAME],
]);

/** The class of a column's values, by the start of its type in a migration or in SQL. */
const COLUMN_CLASSES: readonly (readonly [type: RegExp, gives: Type])[] = [
  [/^(?:string|(?:tiny|medium|long)?text|citext|character|(?:var)?char|uuid|binary|bytea)$/, STRING],
  [/^(?:integer|(?:big|small|medium)?int|(?:big)?serial)$/, INTEGER],
  [/^(?:float|double|real)$/, FLOAT],
  [/^bool(?:ean)?$/, BOOLEAN],
  [/^date$/, DATE],
  [/^(?:datetime|time|timestamp(?:tz)?)$/, TIME],
  // Without a scale, Rails reads a decimal as an integer.
  [/^(?:decimal|numeric)$/, either(instanceOf("BigDecimal"), INTEGER)],
];

/** What a column holds, unless its model says otherwise. */
export function typeOfColumn({ type = "", isArray, isNullable }: Column): Type {
  const value = COLUMN_CLASSES.find(([pattern]) => pattern.test(type))?.[1];
  if (!value) return UNKNOWN;
  const whole = isArray ? listOf(orNil(value)) : value;
  return isNullable ? orNil(whole) : whole;
}

/** Classes of Ruby's whose instances are no collections. */
export const SCALARS = words(
  "String Symbol Integer Float BigDecimal Date DateTime Time TrueClass FalseClass ActiveSupport::TimeWithZone",
);
