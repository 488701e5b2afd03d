// What becomes of a string in the request that a test makes.
import { constantName } from "../../ruby/syntax.js";
import { words } from "../../support/collections.js";
import { isTestFile } from "../layout.js";
import { asBuffer } from "./buffers.js";
import type { Passing } from "./core-arguments.js";
import { keyOf } from "./paths.js";
import type { Outcome, Trace } from "./trace.js";

const REQUESTS = words("get post put patch delete head process request env_for");
/** Rack wraps a body in a `StringIO`, and sets its encoding. */
const BODIES = words("params input body");

/** Undefined for another call, and for a parameter of the path, which may reach the controller as the same object. */
export function inTestRequest({ call, name, given, argument }: Passing, trace: Trace): Outcome | undefined {
  const { kind, path } = trace;
  const isOnRack = constantName(call.receiver) === "Rack::MockRequest";
  if (kind !== "string" || !REQUESTS.has(name) || !(isOnRack || (!call.receiver && isTestFile(call.file.path))))
    return undefined;
  const key = keyOf(path[0]) ?? "";
  const isBody = path.length === 0 ? argument === given[1] : path.length === 1 && BODIES.has(key);
  if (isBody) return asBuffer(trace, name, call);
  // Parameters are sent as text.
  return key === "params" && path.length > 2 ? [] : undefined;
}
