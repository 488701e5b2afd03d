// Preloaded into the command. FAULT is "call:n:action": at the nth use of that fs call, the action happens first.
// The call "write" stands for every step of a write, and "n+" for the nth use and all later ones.
const fs = require("node:fs");

const STEPS = "mkdirSync writeFileSync fchmodSync fsyncSync linkSync renameSync rmSync utimesSync".split(" ");

const [calls, nth, action] = process.env.FAULT.split(":");
const isDue = (count) => (nth.endsWith("+") ? count >= parseInt(nth) : count === Number(nth));
let count = 0;

for (const call of calls === "write" ? STEPS : [calls]) {
  const original = fs[call];
  fs[call] = (...args) => {
    if (!isDue(++count)) return original(...args);
    if (calls === "write") fs.writeSync(2, `fault at ${call}\n`);
    if (action.startsWith("SIG")) process.kill(process.pid, action);
    else if (action.startsWith("E"))
      throw Object.assign(new Error(`${action}: injected fault, ${call}`), { code: action });
    else fs.appendFileSync(action, "# saved meanwhile\n");
    return original(...args);
  };
}
