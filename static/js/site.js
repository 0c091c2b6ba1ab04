// What every page does: focus on the error summary, one submission a click, no lost input, suggestions for an OZ.
"use strict";

document.querySelector("[data-focus]")?.focus();

document.addEventListener("click", (event) => {
  if (event.target.closest("[data-back]") && history.length > 1) {
    event.preventDefault();
    history.back();
  }
  const link = event.target.closest(".error-summary a[href^='#']");
  const field = link && document.getElementById(link.hash.slice(1));
  if (field) {
    event.preventDefault();
    field.closest("details")?.setAttribute("open", "");
    (field.querySelector("input") ?? field).focus();
  }
  const demo = event.target.closest("[data-demo-address]")?.dataset;
  if (demo) {
    const login = document.querySelector("main form");
    login.querySelector("input:not([type=hidden])").value = demo.demoAddress;
    login.querySelector("[type=password]").value = demo.demoPassword;
    login.querySelector("button").focus();
  }
});

// Only a table that is wider than the page gets a scroll area, and a tab stop, of its own.
function measure(area) {
  const fits = area.scrollWidth <= area.offsetWidth;
  area.classList.toggle("fits", fits);
  area.classList.toggle("wide", !fits);
  if (fits) area.removeAttribute("tabindex");
  else area.tabIndex = 0;
}
for (const area of document.querySelectorAll(".scroll")) {
  const observer = new ResizeObserver(() => requestAnimationFrame(() => measure(area)));
  for (const each of [area, ...area.children]) observer.observe(each);
  measure(area);
}

// Typing keeps the session alive, and the browser asks before typed rows are left unsaved.
const KEEP_ALIVE_MS = 5 * 60 * 1000;
let lastRequest = Date.now();
let unsaved = false;
document.addEventListener("input", (event) => {
  unsaved ||= Boolean(event.target.closest("[data-grid]"));
  if (!document.body.dataset.keepAlive || Date.now() - lastRequest < KEEP_ALIVE_MS) return;
  lastRequest = Date.now();
  fetch(document.body.dataset.keepAlive, { method: "HEAD" }).catch(() => {});
});
window.addEventListener("beforeunload", (event) => unsaved && event.preventDefault());

const DOUBLE_CLICK_MS = 3000;
document.addEventListener("submit", (event) => {
  const form = event.target;
  if (form.method !== "post") return;
  if (form.querySelector("[data-grid]")) unsaved = false;
  if (event.timeStamp - (form.dataset.sentAt ?? -Infinity) < DOUBLE_CLICK_MS) event.preventDefault();
  else form.dataset.sentAt = event.timeStamp;
});

async function suggest(input) {
  const typed = input.value;
  const response = await fetch(`${input.dataset.suggest}?q=${encodeURIComponent(typed)}`);
  if (!response.ok || response.redirected || input.value !== typed) return;
  const { options } = await response.json();
  if (!input.list) {
    const list = Object.assign(document.createElement("datalist"), { id: `${input.id}-options` });
    input.after(list, Object.assign(document.createElement("div"), { className: "suggested" }));
    input.setAttribute("list", list.id);
  }
  input.list.replaceChildren(...options.map(({ value, label }) => new Option(label, value)));
  const match = options.find(({ value }) => value === typed) ?? (options.length === 1 ? options[0] : null);
  input.list.nextElementSibling.textContent = typed && match ? match.label : "";
}

document.addEventListener("input", (event) => {
  const input = event.target;
  if (!input.dataset.suggest) return;
  clearTimeout(input.suggestTimer);
  input.suggestTimer = setTimeout(() => suggest(input), 150);
});
