// The methods that Ruby, Rails and common gems bring. scripts/list-methods.rb writes the long lists.
import { isEverydayName } from "../project/classes/namesakes.js";
import { words } from "../support/collections.js";
import lists from "./generated/methods.json" with { type: "json" };

export const OBJECT_METHODS = words(lists.object);
/** Active Record's, on a record and on a model or relation. */
export const RECORD_METHODS = words(lists.record);
export const MODEL_METHODS = words(lists.model);
const VALUE_METHODS = words(lists.value);

/** Of Active Storage, pagination, OAuth, payment and HTTP gems. */
const GEM_METHODS = words(`
  access_token amount attached? blob byte_size cents checksum created_at credentials currency current_page email expires_at
  filename height image latitude limit_value longitude next_page per_page prev_page provider refresh_token success? token
  total_count total_entries total_pages uid updated_at username width`);

export function isEveryday(spelling: string): boolean {
  const name = spelling.replace(/=$/, "");
  const known = [OBJECT_METHODS, RECORD_METHODS, MODEL_METHODS, VALUE_METHODS, GEM_METHODS];
  return isEverydayName(name) || known.some((names) => names.has(name));
}
