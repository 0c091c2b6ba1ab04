// Shows each line's result while it is typed. The server computes; nothing is worked out here.
"use strict";

(() => {
  const table = document.querySelector("[data-grid]");
  const form = table.closest("form");
  const url = document.querySelector("[data-results]").dataset.results;
  const make = (tag, className, textContent = "") => Object.assign(document.createElement(tag), { className, textContent });
  let timer;
  let latest = 0;

  table.tHead.rows[0].append(Object.assign(make("th", "outcome", "Ergebnis"), { scope: "col" }));

  async function fetchResults() {
    try {
      const response = await fetch(url, { method: "POST", body: new URLSearchParams(new FormData(form)) });
      return await response.json();
    } catch {
      return { 0: { fault: "Die Ergebnisse ließen sich nicht abrufen." } };
    }
  }

  async function refresh() {
    const request = ++latest;
    const results = await fetchResults();
    if (request !== latest) return;
    [...table.tBodies[0].rows].forEach((row, index) => {
      const { value = "", fault = "", note = "" } = results[index] ?? {};
      const cell = row.querySelector(".outcome") ?? row.appendChild(make("td", "outcome"));
      cell.replaceChildren(make("output", "", value), make("div", "cell-error", fault), make("div", "note", note));
    });
  }

  form.addEventListener("input", () => {
    clearTimeout(timer);
    timer = setTimeout(refresh, 250);
  });
  refresh();
})();
