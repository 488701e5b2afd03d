// Code that reads each column of whatever record it is given, as an export to CSV does. It names no model.
import { argumentsOf, isCall } from "../../src/api/index.js";
import { type App, type CallNode, isOnSelf } from "../../src/toolkit/index.js";
import { originsOf } from "./origins.js";

export const COLUMN_LISTS = ["columns", "content_columns", "columns_hash", "column_names", "attribute_names"];

export function readsAnyColumn(read: CallNode, app: App): boolean {
  const [key] = argumentsOf(read);
  const list = key && originsOf(key).find((node) => isCall(node, ...COLUMN_LISTS));
  if (!isCall(list) || !list.receiver || isOnSelf(read)) return false;
  // Reports and tables have `columns` too.
  if (list.name === "columns" && !originsOf(list.receiver).some((node) => isCall(node, "class"))) return false;
  return [list.receiver, read.receiver!].every((node) => app.inferType(node).is === "unknown");
}
