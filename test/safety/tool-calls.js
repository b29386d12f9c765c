/** Calls of every MCP tool, from its own input schema: one as it is, and one for each choice of each argument. */
export function toolCalls(tools, values) {
  return tools.flatMap(({ name, inputSchema: { properties, required = [] } }) => {
    const least = Object.fromEntries(required.map((key) => [key, values[key][0]]));
    const varied = Object.entries(properties).flatMap(([key, schema]) =>
      (schema.enum ?? values[key] ?? []).map((value) => ({ ...least, [key]: value })),
    );
    return [least, ...varied].map((input) => [name, input]);
  });
}
