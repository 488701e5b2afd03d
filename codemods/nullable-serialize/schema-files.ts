import { isMigration } from "../../src/toolkit/index.js";

/** Such a file names the column, and has no record of the app's model. */
export const isSchemaFile = (path: string): boolean => isMigration(path) || /(?:^|\/)db\/\w*schema\.rb$/.test(path);
