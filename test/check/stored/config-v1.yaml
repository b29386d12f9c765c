# Every later release must read this file as it is.
version: 1
fail-on: never
budget:
  queries: 12
  repeats: 100
  ms: 600000
endpoints:
  GET /cookbooks/editors/: { queries: 17, repeats: 15 }
  POST /cookbooks/kitchens/: { queries: none }
  "recipes:*_sizes": { queries: none }
