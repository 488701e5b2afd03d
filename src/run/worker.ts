import { parentPort } from "node:worker_threads";
import { type WordTable, fill } from "../project/search/word-table.js";
import { type Assignment, parseAll } from "./parse-board.js";

parentPort!.on("message", (task: Assignment | WordTable) => ("board" in task ? parseAll(task) : fill(task)));
