import { UNKNOWN } from "../../flow/values.ts";
import { enterClassView } from "../django/views.ts";
import type { Framework } from "../framework.ts";
import { isSerializer, newSerializer, representFields, serialize } from "./serializers.ts";
import { actionOptions, apiViewMethod } from "./views.ts";

export const restFramework: Framework = {
  name: "djangorestframework",
  reads: "Generic views, viewsets and their actions, filter backends, pagination and serializers",

  enterView(run, candidate, { handler }) {
    const options = candidate.view.is === "class" ? actionOptions(run, candidate.view.class, handler) : [];
    return options.length > 0 && enterClassView(run, candidate, handler, options);
  },

  construct: (_run, type, args) => (isSerializer(type) ? newSerializer(type, args) : null),

  callInherited(run, self, name, args) {
    if (!isSerializer(self.class)) return apiViewMethod(run, self, name, args);
    if (/^(?:save|create|update)$/.test(name)) run.wrote(null);
    return name === "to_representation" ? representFields(run, self, args.positional[0] ?? UNKNOWN) : null;
  },

  readInherited: (run, self, name) => (name === "data" && isSerializer(self.class) ? serialize(run, self) : null),
};
