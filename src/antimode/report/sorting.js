// Sorts and filters a screening's table. Without it, the page still shows every row.
const table = document.querySelector("table.index");
const body = table.tBodies[0];
const rows = [...body.rows];
const heads = [...table.tHead.rows[0].cells];
const names = new Intl.Collator(undefined, { numeric: true });

function comparison(column, way) {
  const text = (row) => row.cells[column].textContent;
  const byName = (a, b) => way * names.compare(text(a), text(b));
  if (column === 0) return byName;
  const number = (row) => parseFloat(text(row).replace(/^[≤<]|,(?=\d)/g, ""));
  // Empty cells go last either way. Words, and dates of one year, are in the order of their text.
  const rank = (row) => !text(row) + isNaN(number(row));
  return (a, b) => rank(a) - rank(b) || way * (number(a) - number(b)) || byName(a, b);
}

heads.forEach((head, column) => {
  if (rows[0].cells[column].querySelector("svg")) return;
  const button = document.createElement("button");
  button.append(...head.childNodes);
  head.append(button);
  head.addEventListener("click", () => {
    const way = head.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    heads.forEach((other) => other.removeAttribute("aria-sort"));
    head.setAttribute("aria-sort", way > 0 ? "ascending" : "descending");
    for (const row of [...rows].sort(comparison(column, way))) body.append(row);
  });
});

const filter = document.createElement("input");
const tally = document.createElement("output");
filter.type = "search";
filter.placeholder = filter.ariaLabel = "Filter by name";
table.parentElement.before(filter, tally);
filter.addEventListener("input", () => {
  const wanted = filter.value.trim().toLowerCase();
  for (const row of rows) row.hidden = !row.cells[0].textContent.toLowerCase().includes(wanted);
  const shown = rows.filter((row) => !row.hidden).length;
  tally.value = wanted ? `${shown} of ${rows.length} rows` : "";
});
