import type { Row } from "../row.js";
import { ERRORS } from "./errors.js";
import { RECORDS } from "./records.js";
import { SETTINGS } from "./settings.js";
import { SUPPORT } from "./support.js";
import { TESTS } from "./tests.js";
import { WEB } from "./web.js";

export const ROWS: readonly Row[] = [...SETTINGS, ...RECORDS, ...ERRORS, ...WEB, ...TESTS, ...SUPPORT];
