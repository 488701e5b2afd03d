export interface Flag {
  /** The placeholder of its value; a flag without one is a switch. */
  readonly value?: string;
  readonly alias?: string;
  readonly description: string;
}

export const FORMATS = ["diff", "json", "sarif", "github"] as const;

export const FLAGS = {
  write: { alias: "w", description: "Apply the edits in place" },
  check: { description: "Write nothing; exit 1 if any fix is pending" },
  interactive: { alias: "i", description: "Ask about each edit, held ones too, and write those accepted" },
  unsafe: { description: "Also apply the edits of findings held for review" },
  only: { value: "NAME[,NAME]", description: "Run just these codemods or groups" },
  except: { value: "NAME[,NAME]", description: "Leave these codemods or groups out" },
  option: { value: "CODEMOD.KEY=VALUE", description: "Set a codemod's option" },
  format: { value: FORMATS.join("|"), description: "What stdout holds (default: diff)" },
  changed: { value: "[=REF]", description: "Only files that differ from REF (default: HEAD)" },
  stdin: { value: "PATH", description: "Read source from stdin as PATH, and print it rewritten" },
  evidence: { value: "DIR", description: "More code to read and never rewrite, such as plugins" },
  load: { value: "FILE", description: "Add a custom codemod" },
  "no-load": { description: "Run none of the config's load: files, for a checkout that is not trusted" },
  "no-rubocop-config": { description: "Set .rubocop.yml aside; comments in the code still hold" },
  "force-exclude": { description: "Skip named files that a walk would skip, as a hook needs" },
  root: { value: "DIR", description: "The project's root" },
  config: { value: "FILE", description: "The config file (default: .rails-codemod.yml)" },
  "rails-version": { value: "X.Y", description: "The app's Rails version" },
  from: { value: "A.B", description: "For upgrade: the Rails that the code was written for" },
  "backward-compatible": { description: "For upgrade: only the edits that the old Rails can run" },
  stdio: { description: "For lsp: speak on stdin and stdout, which it does anyway" },
  clientProcessId: { value: "PID", description: "For lsp: end when this process does" },
  jobs: { value: "N", description: "The number of threads that parse" },
  verbose: { description: "Also list each fix, the root and the time taken" },
  quiet: { alias: "q", description: "Print only problems on stderr" },
  color: { description: "Force colour; --no-color turns it off" },
  help: { alias: "h", description: "Show this help" },
  version: { description: "Show the version" },
} as const satisfies Record<string, Flag>;

export type FlagName = keyof typeof FLAGS;
export const FLAG_ENTRIES = Object.entries(FLAGS) as [FlagName, Flag][];
