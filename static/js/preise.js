// Narrows a price file's series to those that hold every typed word. Spaces inside numbers do not count.
"use strict";

for (const input of document.querySelectorAll("[data-filter]")) {
  const rows = [...document.getElementById(input.dataset.filter).tBodies[0].rows];
  const texts = rows.map((row) => row.cells[0].textContent.toLowerCase().replace(/\s/g, ""));
  input.addEventListener("input", () => {
    const words = input.value.toLowerCase().replace(/(\d) (?=\d)/g, "$1").split(/\s+/);
    rows.forEach((row, index) => (row.hidden = !words.every((word) => texts[index].includes(word))));
  });
  input.addEventListener("keydown", (event) => event.key === "Enter" && event.preventDefault());
}
