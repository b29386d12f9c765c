export function makeSortable(table: HTMLTableElement): void {
  const heads = [...table.querySelectorAll("th")];
  for (const [column, head] of heads.entries()) {
    const button = Object.assign(document.createElement("button"), { type: "button", textContent: head.textContent });
    head.replaceChildren(button);
    const numeric = head.classList.contains("number");
    button.addEventListener("click", () => {
      const order = head.getAttribute("aria-sort");
      const descending = order ? order === "ascending" : numeric;
      for (const other of heads) other.removeAttribute("aria-sort");
      head.setAttribute("aria-sort", descending ? "descending" : "ascending");
      for (const body of table.tBodies) sortRows(body, column, numeric, descending);
    });
  }
}

function sortRows(body: HTMLTableSectionElement, column: number, numeric: boolean, descending: boolean): void {
  const compare = (a?: HTMLElement, b?: HTMLElement): number =>
    numeric
      ? Number(a?.dataset.figure) - Number(b?.dataset.figure)
      : (a?.textContent ?? "").localeCompare(b?.textContent ?? "");
  const rows = [...body.rows].sort((a, b) => (descending ? -1 : 1) * compare(a.cells[column], b.cells[column]));
  for (const row of rows) body.append(row);
}
