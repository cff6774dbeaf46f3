"use strict";
const [search, realm, differ, changed, count] =
  ["search", "realm", "differ", "changed", "count"].map((id) => document.getElementById(id));
const shown = (cell) => realm.value === "" || cell.dataset.group === realm.value;
const isMarked = (cell) => cell.matches(".direct, .inherited, .indirect");
const isChanged = (cell) => cell.matches(".added, .removed");

function wanted(row, tool, words) {
  const cells = [...row.querySelectorAll("td")].filter(shown);
  const text = (tool + " " + row.cells[0].textContent).toLowerCase();
  return words.every((word) => text.includes(word)) &&
    cells.some((cell) => isMarked(cell) || isChanged(cell)) &&
    !(differ.checked && (cells.every(isMarked) || !cells.some(isMarked))) &&
    !(changed.checked && !cells.some(isChanged));
}

function filterRows() {
  const words = search.value.toLowerCase().split(/\s+/);
  let visible = 0;
  for (const body of document.querySelectorAll("tbody")) {
    const [heading, ...rows] = body.rows;
    for (const row of rows) row.hidden = !wanted(row, heading.textContent, words);
    const left = rows.filter((row) => !row.hidden).length;
    body.hidden = left === 0;
    visible += left;
  }
  count.value = visible + " of " + document.querySelectorAll(".permission").length + " permissions";
}

function filterColumns() {
  for (const cell of document.querySelectorAll("[data-group]")) cell.hidden = !shown(cell);
  filterRows();
}

for (const control of [search, differ, changed]) control.addEventListener("input", filterRows);
realm.addEventListener("change", filterColumns);
document.getElementById("controls").hidden = false;
filterColumns();
