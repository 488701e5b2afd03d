import { parentPort } from "node:worker_threads";
import { type WordTable, fill } from "../project/search/word-table.js";
import { type Assignment, parseAll } from "./parse-board.js";

/** Of the first assignment, which has all the project's files. */
let parseUrgent: (() => void) | undefined;

parentPort!.on("message", (task: Assignment | WordTable | "hurry") => {
  if (task === "hurry") parseUrgent?.();
  else if (!("board" in task)) fill(task);
  else {
    const ofThisTask = parseAll(task);
    parseUrgent ??= ofThisTask;
  }
});
