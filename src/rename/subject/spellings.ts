// The names that Ruby and Rails derive from one. `%` stands for the name, and `@` for its singular.
import type { Kind } from "./subject.js";

const OF_ATTRIBUTE = `
  % %= %? %_changed? %_was %_change %_will_change! %_previously_changed? %_previous_change %_previously_was restore_%!
  clear_%_change saved_change_to_% saved_change_to_%? %_before_last_save will_save_change_to_%? %_change_to_be_saved
  %_in_database %_before_type_cast %_for_database %_came_from_user?`;
const NESTED = "%_attributes %_attributes= autosave_associated_records_for_% validate_associated_records_for_%";
const OF_SINGULAR = `build_% create_% create_%! reload_% reset_% ${NESTED}`;
const OF_COLLECTION = `@_ids @_ids= ${NESTED}`;

export const OF_KIND: Record<Kind, string> = {
  column: OF_ATTRIBUTE,
  attribute: OF_ATTRIBUTE,
  association: "% %=",
  accessor: "% %=",
  method: "% %=",
};

/** What a macro adds for the name that it is given. */
export const OF_MACRO: Readonly<Record<string, string>> = {
  belongs_to: `${OF_SINGULAR} %_changed? %_previously_changed?`,
  has_one: OF_SINGULAR,
  has_many: OF_COLLECTION,
  has_and_belongs_to_many: OF_COLLECTION,
  has_secure_token: "regenerate_%",
  class_attribute: "%?",
  validates_confirmation_of: "%_confirmation %_confirmation=",
};

/** `find_by_title_and_year!`, in three parts. */
export const DYNAMIC_FINDER = /^(find_(?:all_|last_|or_create_|or_initialize_)?by_|scoped_by_)(\w+)(!?)$/;
