import { startFlameGraph } from "./flame-graph.ts";
import { makeSortable } from "./sort.ts";
import { startWaterfall } from "./waterfall.ts";

document.documentElement.classList.add("with-script");
for (const table of document.querySelectorAll("table")) makeSortable(table);
const flames = document.getElementById("call-tree");
if (flames) startFlameGraph(flames);
const data = document.getElementById("waterfall-data")?.textContent;
if (data) void startWaterfall(JSON.parse(data));
