"use strict";
const MAX_GROUPS = 50;
const MAX_RUNS = 200;
let stored;

// Text goes in through textContent alone, so that no name is ever read as markup.
function add(parent, tag, text) {
  const element = parent.appendChild(document.createElement(tag));
  if (text !== undefined) element.textContent = text ?? "–";
  return element;
}

function sortBy(heading) {
  const direction = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  for (const other of heading.parentNode.children) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", direction > 0 ? "ascending" : "descending");
  const body = heading.closest("table").tBodies[0];
  const keyed = [...body.rows].map((row) => {
    const text = row.cells[heading.cellIndex].textContent;
    return { row, text, number: parseFloat(text.replace(/^</, "").replace(/^∞/, "Infinity")) };
  });
  const names = new Intl.Collator("en", { numeric: true });
  // Cells without a number go last, whichever way the numbers run.
  keyed.sort((a, b) => isNaN(a.number) - isNaN(b.number) || direction * (a.number - b.number || names.compare(a.text, b.text)));
  for (const { row } of keyed) body.appendChild(row);
}

function showGroup(panel, group) {
  add(panel, "h3", group.title);
  const table = add(panel, "table");
  const head = add(add(table, "thead"), "tr");
  for (const name of ["seed", "end", "objective", "seconds", ...(stored.folders ? ["to repeat it"] : [])]) add(head, "th", name);
  const body = add(table, "tbody");
  for (const [seed, end, objective, seconds, record] of group.runs.slice(0, MAX_RUNS)) {
    const row = add(body, "tr");
    for (const text of [seed, end, objective, seconds]) add(row, "td", text);
    if (!stored.folders) continue;
    const cell = add(row, "td");
    if (group.command) add(add(cell, "div"), "code", `${group.command} --seed ${seed}`);
    if (record) add(add(cell, "div"), "code", `matheur replay ${stored.folders[record[0]]}/${record[1]}.json`);
  }
  if (group.runs.length > MAX_RUNS) add(panel, "p", "The other runs are in runs.csv.");
}

function showRuns(indices) {
  stored ??= JSON.parse(document.getElementById("runs").textContent);
  const dialog = document.querySelector("dialog");
  const panel = dialog.querySelector("div");
  panel.replaceChildren();
  if (stored.folders) add(panel, "p", "Run a replay command in this report's folder.");
  for (const index of indices.slice(0, MAX_GROUPS)) showGroup(panel, stored.groups[index]);
  if (indices.length > MAX_GROUPS) add(panel, "p", "The other runs are in runs.csv.");
  dialog.showModal();
}

document.querySelector("main").addEventListener("click", (event) => {
  const button = event.target.closest("button");
  if (button?.dataset.groups) showRuns(button.dataset.groups.split(" ").map(Number));
  else if (button) sortBy(button.parentNode);
});
