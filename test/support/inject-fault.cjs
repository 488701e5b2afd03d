// Preloaded into the command. FAULT is "call:n:action": at the nth use of that fs call, the action happens first.
const fs = require("node:fs");

const [call, nth, action] = process.env.FAULT.split(":");
const original = fs[call];
let count = 0;

fs[call] = (...args) => {
  if (++count !== Number(nth)) return original(...args);
  if (action.startsWith("SIG")) process.kill(process.pid, action);
  else if (action.startsWith("E"))
    throw Object.assign(new Error(`${action}: injected fault, ${call}`), { code: action });
  else fs.appendFileSync(action, "# saved meanwhile\n");
  return original(...args);
};
