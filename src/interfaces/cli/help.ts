import { type Command, Help } from "commander";

const OVERVIEW = `
Start with one of these, in your project's folder:
  silk-inspect http://localhost:8000/silk/request/<id>/
  silk-inspect /api/orders/                      the latest request to a path
  silk-inspect find deleting an order is slow    search in plain words
  silk-inspect --demo last                       try it with no database`;

const EXIT_CODES = `
Exit codes: 0 done, 1 check failed, 2 bad usage or no match, 3 no database.`;

/** Each command's examples, under the heading that it is listed with. */
const GROUPS: Record<string, Record<string, string[]>> = {
  "From a slow page to a fix:": {
    find: ["find deleting an order is slow", "find --path /api/ --since 15m --sort slowest"],
    investigate: ["last", "/api/orders/ --format html > report.html"],
    fix: ["fix /api/orders/ | git apply"],
    compare: ["compare ed6d19be", "compare before.json last"],
  },
  "A closer look at one request:": {
    breakdown: ["breakdown last"],
    nplus1: ["nplus1 last"],
    slow: ["slow last --top 3", "slow last --sigma 2"],
    queries: ["queries last", "queries 4711"],
    explain: ["explain last", "explain 4711 --analyze"],
    trace: ["trace 4711", "trace 4711 --all"],
    profile: ["profile /reports/yearly/"],
    show: ["show last --body", "show last --curl"],
  },
  "The whole recording:": {
    endpoints: ["endpoints --since 2h --exclude /admin/", "endpoints --by line"],
    watch: ["watch --exclude /static/"],
    check: ["check --fail-on high --max-queries 50", "check --print-baseline > baseline.json"],
  },
  "Set-up:": {
    doctor: ["doctor"],
    mcp: ["mcp", "mcp --source ~/shop --analyze"],
    skill: ["skill install --dir .claude/skills"],
  },
};

export function addHelp(program: Command): void {
  program.helpCommand(false).addHelpText("after", EXIT_CODES);
  program.configureHelp({
    showGlobalOptions: true,
    subcommandTerm: (command) =>
      [
        command.name(),
        ...command.registeredArguments.map((one) => (one.required ? `<${one.name()}>` : `[${one.name()}]`)),
      ].join(" "),
    // Commands come before flags, in the order of the groups.
    formatHelp(command, helper) {
      const usual = Help.prototype.formatHelp.call(helper, command, helper);
      if (command !== program) return usual;
      const [head, description, options] = usual.split("\n\n");
      const width = helper.padWidth(command, helper);
      const groups = Object.entries(GROUPS).map(([title, members]) => {
        const listed = Object.keys(members).flatMap((name) => command.commands.filter((one) => one.name() === name));
        return [
          title,
          ...listed.map((one) => helper.formatItem(helper.subcommandTerm(one), width, one.description(), helper)),
        ].join("\n");
      });
      return `${[head, `${description}\n${OVERVIEW}`, ...groups, options].join("\n\n")}\n`;
    },
  });
  const examples = Object.assign({}, ...Object.values(GROUPS)) as Record<string, string[]>;
  for (const command of program.commands) {
    const lines = examples[command.name()]?.map((example) => `  silk-inspect ${example}`) ?? [];
    command.addHelpText("after", ["", "Examples:", ...lines].join("\n"));
  }
}
