import { initialise } from "../../flow/callables.ts";
import { evaluate } from "../../flow/evaluate.ts";
import { argument, UNKNOWN } from "../../flow/values.ts";
import { inherits, isNamed, type Kind, newInstance } from "../classes.ts";
import type { Framework } from "../framework.ts";
import { ADMIN, adminMethod, adminPages } from "./admin.ts";
import { CHOICE_FIELD, FORM, initForm, isChoicesOfField, newChoiceField, newForm, showChoices } from "./forms.ts";
import { FORMSET, formsetFactory, formsetMethod, newFormset } from "./formsets.ts";
import { callRenderer } from "./templates.ts";
import { enterBareView, enterClassView, viewMethod } from "./views.ts";

const PAGINATOR: Kind = { qualified: /^django\.core\.paginator\.\w*Paginator$/, usual: /Paginator$/ };

export const django: Framework = {
  name: "Django",
  reads: "Generic views, templates and their tag libraries, forms, formsets, paginators and the admin",

  pages: adminPages,

  enterView: (run, candidate, { handler }) => enterClassView(run, candidate, handler) || enterBareView(run, candidate),

  construct(run, type, args) {
    if (inherits(type, PAGINATOR)) return { is: "wrapper", content: argument(args, 0, "object_list") ?? UNKNOWN };
    if (inherits(type, FORMSET)) return newFormset(run, type, args);
    if (inherits(type, FORM)) return newForm(run, type, args);
    if (!inherits(type, CHOICE_FIELD)) return null;
    const field = newInstance(type);
    if (type.member("__init__")) return initialise(run, field, args);
    newChoiceField(run, args, field);
    return field;
  },

  callExternal(run, name, args) {
    if (isNamed(name, CHOICE_FIELD)) return newChoiceField(run, args);
    if (isNamed(name, PAGINATOR)) return { is: "wrapper", content: argument(args, 0, "object_list") ?? UNKNOWN };
    return formsetFactory(run, name, args) ?? callRenderer(run, name, args);
  },

  callInherited(run, self, name, args) {
    if (inherits(self.class, ADMIN)) return adminMethod(run, self, name, args);
    if (inherits(self.class, FORMSET)) return formsetMethod(run, self, name, args);
    if (name === "__init__" && inherits(self.class, FORM)) return initForm(self, args);
    if (name === "__init__" && inherits(self.class, CHOICE_FIELD)) return newChoiceField(run, args, self);
    return viewMethod(run, self, name, args);
  },

  store(run, { scope, node }, value) {
    if (node.is !== "attribute" || !isChoicesOfField(node)) return false;
    showChoices(run, value, evaluate(run, scope, node.object));
    return true;
  },
};
