// A bundle of its own, loaded only for --format html.
export { comparePage } from "./compare.ts";
export { endpointsPage } from "./endpoints.ts";
export { investigatePage } from "./investigate.ts";
export { toFile } from "./page.ts";
