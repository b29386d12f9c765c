/** In code that was not read, the calls that a new lookup on their queryset could break. */
export const CLASHING_CALL =
  /\.(only|defer|union|intersection|difference|select_for_update|iterator|extra)\(|\b(Prefetch)\(/;

/** Whether a file makes such a call on what a function gives, at once or through a variable. */
export function clashesWithResult(text: string, name: string): boolean {
  return text.split(/^[ \t]*(?:async )?def /m).some((body) => {
    if (!body.includes(name)) return false;
    const holders = [name];
    // A line that opens a bracket or starts with a dot goes on from the one before.
    const statements = body.replace(/(?<=[(,])\s*\n\s*|\s*\n\s*(?=[.)])/g, "").split("\n");
    return statements.some((statement) => {
      if (!new RegExp(`\\b(?:${holders.join("|")})\\b`).test(statement)) return false;
      holders.push(...(/(\w+) = /.exec(statement)?.slice(1) ?? []));
      return CLASHING_CALL.test(statement);
    });
  });
}
