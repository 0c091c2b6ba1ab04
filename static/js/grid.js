// Entry grids: Enter moves on and adds a row, the arrow keys move up and down, Ctrl+Enter saves.
"use strict";

const GRID_INPUTS = "input:not([type=hidden], [disabled], [readonly]), select:not([disabled])";

function addRow(table) {
  const count = document.getElementById(`id_${table.dataset.grid}-TOTAL_FORMS`);
  const template = table.querySelector("template");
  if (!template) return null;
  const index = Number(count.value);
  const html = template.innerHTML.replaceAll("__prefix__", index).replaceAll("__number__", index + 1);
  table.tBodies[0].insertAdjacentHTML("beforeend", html);
  count.value = index + 1;
  return table.tBodies[0].lastElementChild;
}

function moveTo(input) {
  input?.focus();
  input?.select?.();
}

function moveOn(input, table) {
  const inputs = [...(table ? table.tBodies[0] : input.form).querySelectorAll(GRID_INPUTS)];
  const next = inputs[inputs.indexOf(input) + 1] ?? (table && addRow(table)?.querySelector(GRID_INPUTS));
  moveTo(next ?? input.form.querySelector(".buttons button"));
}

document.addEventListener("keydown", (event) => {
  const input = event.target;
  if (!input.form?.querySelector("[data-grid]") || event.isComposing) return;
  const table = input.closest("[data-grid]");
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) {
    event.preventDefault();
    input.form.requestSubmit(input.form.querySelector(".buttons button"));
  } else if (event.key === "Enter" && input.matches(GRID_INPUTS) && input.type !== "file") {
    event.preventDefault();
    moveOn(input, table);
  } else if (table && /^Arrow(Up|Down)$/.test(event.key) && input.type === "text" && !input.dataset.suggest) {
    const cell = input.closest("td");
    const row = event.key === "ArrowUp" ? cell.parentElement.previousElementSibling : cell.parentElement.nextElementSibling;
    event.preventDefault();
    moveTo(row?.cells[cell.cellIndex]?.querySelector(GRID_INPUTS));
  }
});

document.addEventListener("click", (event) => {
  const prefix = event.target.dataset.addRow;
  if (prefix) moveTo(addRow(document.querySelector(`[data-grid="${prefix}"]`)).querySelector(GRID_INPUTS));
});

// Cells copied from a spreadsheet fill the grid from the current cell on.
document.addEventListener("paste", (event) => {
  const table = event.target.closest?.("[data-grid]");
  const text = event.clipboardData.getData("text/plain").replace(/\r?\n$/, "");
  if (!table || !/[\t\n]/.test(text)) return;
  event.preventDefault();
  let row = event.target.closest("tr");
  const first = [...row.querySelectorAll(GRID_INPUTS)].indexOf(event.target);
  for (const [index, line] of text.split(/\r?\n/).entries()) {
    if (index) row = row.nextElementSibling ?? addRow(table);
    if (!row) break;
    const inputs = [...row.querySelectorAll(GRID_INPUTS)].slice(first);
    line.split("\t").forEach((value, column) => {
      if (inputs[column]?.type !== "text") return;
      inputs[column].value = value;
      inputs[column].dispatchEvent(new Event("input", { bubbles: true }));
    });
  }
});
